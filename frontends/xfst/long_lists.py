"""Long lists, made by kernels: every path of a finite net, and the answers to a file of words."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lexfst.runtime.kernels.lookup.path_lists import echoed_answers, path_count, path_lines
from lexfst.runtime.nets.flag_elimination import Flags, resolve, state_budget
from lexfst.runtime.nets.lookup import Lookup
from lexfst.runtime.nets.symbols import EPSILON, OTHER, Pair
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Place


class Columns(NamedTuple):
    """How a path is written."""

    spellers: Sequence[Callable[[Pair], str]]  # for each of one or two columns, the text of a pair
    separator: str  # between those texts
    between: str = "\t"  # between the columns. A line end here makes an entry of spaced text
    precision: int | None = None  # of the weight, if that is added


def all_paths(net: Transducer, columns: Columns, flags: Flags, place: Place) -> str | None:
    """One line for each path, the shortest first. None if the flags are too many to compile away.

    If `flags` are given, only the paths on whose upper side they succeed are listed, and each line just once.
    """
    blank = ("",) * len(columns.spellers)
    codes = {blank: EPSILON}  # the texts of a pair -> a label that stands for them
    coded = {}
    for labels, pair in zip(net.graph.labels(), net.pairs(), strict=True):
        code = codes.setdefault(tuple(spell(pair) for spell in columns.spellers), len(codes))
        coded[labels] = [(labels[0] if labels[0] in flags else EPSILON, code)]
    graph = net.graph.relabelled(lambda *labels: coded[labels], keep_weights=columns.precision is not None)
    try:
        with limits.limits(states=min(limits.current().states, state_budget(graph))):
            graph = minimal(resolve(graph, flags)) if flags else graph
    except OverflowError:
        return None
    if (path_count(graph) or 0) > limits.current().states:
        raise limits.refusal("states", "the number of paths to list", place)
    firsts, *others = map(list, zip(*codes, strict=True))
    return path_lines(
        graph, firsts, others[0] if others else None, columns.separator, columns.between, columns.precision
    )


def plain_answers(lookup: Lookup, words: Sequence[str]) -> str | None:
    """The output of `apply` for a file: for each word, an empty line, the word and its outputs.

    None if look-up had to cut the outputs of some word short.
    """
    lines = "\n".join([*words, ""]).encode()
    answers = lookup.answer_lines(lines, exact=True)
    return None if answers.notes else echoed_answers(lines, answers.output).replace(OTHER, "?")
