from lexfst.hfst.binary_operations import (
    compose as compose,
    concatenate as concatenate,
    conjunct as conjunct,
    disjunct as disjunct,
    substitute_net as substitute_net,
    subtract as subtract,
)
from lexfst.hfst.compare import (
    Comparison as Comparison,
    compare as compare,
    compare_archives as compare_archives,
    compare_rules as compare_rules,
)
from lexfst.hfst.compilers import compose_intersect as compose_intersect, lexc as lexc, twolc as twolc
from lexfst.hfst.hfst_net import (
    BACK_ENDS as BACK_ENDS,
    HfstNet as HfstNet,
    convert as convert,
    from_net as from_net,
    read as read,
    write as write,
)
from lexfst.hfst.lookup import input_test as input_test, looker as looker, read_words as read_words
from lexfst.hfst.pair_tests import PairVerdict as PairVerdict, pair_test as pair_test
from lexfst.hfst.paths import (
    Summary as Summary,
    is_cyclic as is_cyclic,
    is_infinitely_ambiguous as is_infinitely_ambiguous,
    lightest_paths as lightest_paths,
    paths as paths,
    random_paths as random_paths,
    shortest_paths as shortest_paths,
    summarize as summarize,
)
from lexfst.hfst.regexp2fst import regexp2fst as regexp2fst
from lexfst.hfst.running_text import pmatch as pmatch, proc as proc, tokenize as tokenize
from lexfst.hfst.sfst import load_sfst as load_sfst
from lexfst.hfst.text_formats import (
    Path as Path,
    from_paths as from_paths,
    from_text as from_text,
    is_flag as is_flag,
    parse_strings as parse_strings,
    to_text as to_text,
)
from lexfst.hfst.unary_operations import (
    determinize as determinize,
    eliminate_flags as eliminate_flags,
    invert as invert,
    minimize as minimize,
    project as project,
    prune_alphabet as prune_alphabet,
    push_weights as push_weights,
    realign as realign,
    remove_epsilons as remove_epsilons,
    repeat as repeat,
    reverse as reverse,
    reweight as reweight,
    substitute as substitute,
)
from lexfst.runtime.nets.engine import using_engine as using_engine
from lexfst.runtime.nets.symbols import EMPTY as EMPTY
from lexfst.runtime.plumbing.dry_runs import DryRun as DryRun

__all__: list[str]
