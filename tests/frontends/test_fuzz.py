"""Mutations of our own examples must end in success or in a diagnostic with a place."""

import random
import re
from pathlib import Path

import pytest
from helpers import root, seeds, write

import lexfst
from lexfst.compat.formats import FORMATS
from lexfst.runtime.kernels.algebra.trie import Trie
from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.kernels.lookup.depth_first import DepthFirstLookup
from lexfst.runtime.kernels.twolevel.compose_intersect import Product

PIECES = [
    *'%\\"<>[](){};:!#$^~?*+|&-/_=.,0@ \n\0\u00a0é',
    *(
        "<=>",
        "=>",
        "<=",
        "/<=",
        ".#.",
        "^2,3",
        "::1",
        ".x.",
        ".o.",
        "<[",
        "]>",
        "__",
        "||",
        "^->",
        "<<",
        "<>",
        "$=v$",
        "#=s#",
    ),
    *(" where ", " except ", " matched ", "LEXICON ", "END", "Definitions ", "Sets ", "Diacritics ", "ALPHABET ="),
    *(
        "@_EPSILON_SYMBOL_@",
        "@_IDENTITY_SYMBOL_@",
        "@_UNKNOWN_SYMBOL_@",
        "@_WORD_EDGE_@",
        "@0@",
        '"weight: 1e99"',
        "!!€ ",
        "!@ ",
    ),
]
EXPRESSIONS = r"""Definitions
V = a | e ;
LEXICON Root
< [V - a]+ ~$b {cd}:0 ?^2 "x y"::2 \c .o. ?* > B ;
LEXICON B
< [a .x. b]/c > # ;
"""
OPERATORS = r"""ALPHABET = [a-c] a:b <x>:<>
#=s# = ab
$=v$ = a | b
$r$ = (c) a <=> b (.)
$q$ = a:b ^<=> (c __, __ c)
([#=s#] $=v$ | !a - ^$r$ & $q$) << <x>
"""


def mutated(text, rng):
    pieces = re.findall(r"\w+|\W", re.sub(r"(?m)^[!%] .*\n", "", text))
    for _ in range(rng.choice([1, 1, 2, 4])):
        at = rng.randrange(len(pieces))
        pieces[at : at + rng.choice([0, 1, 1, 3])] = rng.choice(
            [[], [rng.choice(PIECES)], [rng.choice(PIECES)], [rng.choice(pieces)]]
        )
    return "".join(pieces[: rng.randrange(len(pieces)) if rng.random() < 0.05 else None])


def survives(work, what):
    try:
        with lexfst.limits(states=50_000):
            work()
    except lexfst.LexfstError as error:
        assert error.place is not None or "no tests" in str(error), (str(error), what)
    except Exception as error:
        pytest.fail(f"{error!r} on {what!r}")


@pytest.mark.parametrize("seed", seeds(4))
@pytest.mark.parametrize(
    "name", ["nouns.lexc", "x.lexc", "sounds.twolc", "spelling.fst", "x.fst", "nouns.lex", "nouns.yaml"]
)
def test_parsers(turkish, spanish, name, seed):
    write("x.lexc", EXPRESSIONS)
    write("x.fst", OPERATORS)
    rng, text, path = random.Random(seed), Path(name).read_text("utf-8"), Path(name)
    work = {
        ".lexc": lambda: lexfst.compile_lexc(path, dialect=rng.choice(["xerox", "hfst"])).lookup("ev"),
        ".twolc": lambda: lexfst.build(Path("nouns.lexc"), path, dialect=rng.choice(["xerox", "hfst"])).lookup(
            "ev"
        ),
        ".fst": lambda: lexfst.compile_sfst(path, confine=True).lookup("ab"),
        ".lex": lambda: lexfst.compile_sfst(f'"{name}"').lookup("luz"),
        ".yaml": lambda: lexfst.run_tests(path, net=turkish),
    }[path.suffix]
    for _ in range(40):
        survives(work, write(path, mutated(text, rng)).read_bytes())


def use(data):
    loaded = lexfst.load(data)
    if isinstance(loaded, lexfst.Net):
        return loaded.lookup("ab"), loaded.lookdown("xa"), loaded.paths
    return loaded.generate("ab"), loaded.test_pair("ab", "bb")


@pytest.mark.parametrize("seed", seeds(2))
@pytest.mark.parametrize("name", [*FORMATS, "rules openfst", "rules hfst"])
def test_binary_readers(name, seed):
    subject = root('< a+ b ? > # "weight: 1" ; @P.F.a@xa:@P.F.a@b # ;', "Multichar_Symbols @P.F.a@")
    if name.startswith("rules"):
        subject = lexfst.compile_twolc('Alphabet a b ; Rules "r" a:b <=> _ b ; "s" 0:a => b _ ;')
    rng, original = random.Random(seed), subject._serialize(name.split()[-1])[0]
    for _ in range(150):
        data = bytearray(original)
        for _ in range(rng.choice([1, 1, 3])):
            at = rng.randrange(len(data))
            patch = rng.choice([b"\xff" * 4, b"\0" * 4, b"\xff\xff\xff\x7f", rng.randbytes(1), b"\1", b"\2", b"9"])
            data[at : at + rng.choice([len(patch)] * 5 + [0, 9])] = patch
        survives(lambda data=bytes(data): use(data), bytes(data))


def test_kernels_validate_what_they_are_handed():
    builder = GraphBuilder()
    builder.add_arc(builder.add_state(), 5, 5, 0, builder.add_state())
    graph = builder.finish()
    wrong = [
        lambda: builder.add_arc(0, 1, 1, 0, 2),
        lambda: builder.add_arc(0, -1, 1, 0, 1),
        lambda: builder.add_arc(0, 1, 1, float("nan"), 1),
        lambda: builder.set_final(7, 0),
        lambda: builder.finish(9),
        lambda: builder.add_graph(None),
        lambda: graph.arcs_of(-1),
        lambda: graph.relabelled(lambda *_: [(-1, 0)]),
        lambda: Trie(builder).add(9, [1, 1], [1, 1], 0),
        lambda: Trie(builder).add_graph(0, graph, [0], []),
        lambda: DepthFirstLookup(graph, ["", "", ""], {}, True),
        lambda: DepthFirstLookup(Graph(), ["", "", ""], {}, True).outputs([9], 1),
        lambda: Product([(graph, [0])], 1, [[]]),
        lambda: Product([(None, [1])], 1, [[]]),
        lambda: Product([(graph, [1])], 1, [[(1, 0)]]),
        lambda: Product([], 0, [[]]).run(graph, 0, False, 9),
    ]
    for call in wrong:
        with pytest.raises((ValueError, IndexError, TypeError)):
            call()
