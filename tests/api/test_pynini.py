"""Nets and pynini FSTs together: the strings mean what the user wrote, and each operator does as pynini's own."""

import operator
import pickle
import random
import sys
import warnings
from pathlib import Path

import pynini
import pytest
from helpers import EXAMPLES, failure, needs, seeds, sh, write
from pynini.lib import byte, pynutil, rewrite, utf8

import lexfst
from lexfst import Net, tools

TAGS = ["+N", "+Nom", "+Pl", "ch"]
LETTERS = ["a", "c", "h", "ö", "ж", "語", "+", "N"]
ANY = {"bytes": byte.BYTE.star, "characters": utf8.VALID_UTF8_CHAR.star}
NOUNS = "Multichar_Symbols +N +Pl\nLEXICON Root\ncat+N+Pl:cats # ;\ncat+N:cat # ;\nöl+N:öl # ;\n"


@pytest.fixture
def nouns():
    return lexfst.compile_lexc(NOUNS)


# Seeded comparisons. A relation is a mapping from pairs of strings to their least weights.


def random_entries(rng, is_acceptor):
    def word():
        return rng.choices(LETTERS + TAGS, k=rng.randint(0, 3))

    uppers = [word() for _ in range(rng.randint(1, 5))]
    return [(upper, upper if is_acceptor else word(), rng.choice([0, 0, 1, 2])) for upper in uppers]


def as_net(entries, rng):
    """With tags as symbols, and now and then with flags that succeed."""

    def side(symbols):
        return " ".join(f'"{symbol}"' for symbol in symbols) or "0"

    flags = ('"@P.F.x@"', '"@R.F.x@"') if rng.random() < 0.3 else ("", "")
    paths = [f"[[{side(upper)}]:[{side(lower)}]]::{weight}" for upper, lower, weight in entries]
    return lexfst.compile_regex(f"{flags[0]} [{' | '.join(paths)}] {flags[1]}", dialect="xerox")


def as_fst(entries, token_type):
    with pynini.default_token_type(token_type):
        crossed = [
            pynini.accep("".join(upper)) if upper == lower else pynini.cross("".join(upper), "".join(lower))
            for upper, lower, _ in entries
        ]
        return pynini.union(
            *(pynutil.add_weight(fst, entry[2]) for fst, entry in zip(crossed, entries, strict=True))
        )


def relation(fst, token_type="utf8"):
    found = {}
    for upper, lower, weight in fst.paths(token_type, token_type).items():
        found[upper, lower] = min(float(weight), found.get((upper, lower), float(weight)))
    return found


def assert_means(net, expected, seed):
    assert relation(net.to_pynini("utf8")) == expected, seed


def subtracted(left, right):
    return pynini.difference(left, pynini.arcmap(right, map_type="rmweight").optimize())


OPERATORS = {
    "compose": (operator.matmul, pynini.compose),
    "union": (operator.or_, pynini.union),
    "concat": (operator.add, pynini.concat),
    "subtract": (operator.sub, subtracted),
    "intersect": (operator.and_, pynini.intersect),
}


@pytest.mark.parametrize("token_type", ["byte", "utf8"])
@pytest.mark.parametrize("fst_is_first", [False, True])
@pytest.mark.parametrize("name", OPERATORS)
def test_an_operator_does_as_pyninis(name, fst_is_first, token_type):
    ours, theirs = OPERATORS[name]
    filled = 0
    for seed in seeds(40):
        rng = random.Random(seed)
        own, foreign = (random_entries(rng, name in ("subtract", "intersect")) for _ in range(2))
        foreign += [(entry[1], entry[1], 0) for entry in own[:1]] + [(entry[0], entry[0], 0) for entry in own[1:2]]
        net, fst = as_net(own, rng), as_fst(foreign, token_type)
        order = slice(None, None, -1 if fst_is_first else 1)
        expected = relation(theirs(*[as_fst(own, "utf8"), as_fst(foreign, "utf8")][order]))
        assert_means(ours(Net(fst, token_type), net) if fst_is_first else ours(net, fst), expected, seed)
        filled += bool(expected)
    assert filled > 10


@pytest.mark.parametrize("fst_is_first", [False, True])
def test_difference_and_intersection_of_transducers_go_by_strings(fst_is_first):
    for seed in seeds(40):
        rng = random.Random(seed)
        own = random_entries(rng, False)
        foreign = [*random_entries(rng, False), *own[::2]]
        order = slice(None, None, -1 if fst_is_first else 1)
        left, right = [as_net(own, rng), Net(as_fst(foreign, "byte"))][order]
        kept, other = [relation(as_fst(entries, "utf8")) for entries in (own, foreign)][order]
        assert_means(left - right, {pair: kept[pair] for pair in kept.keys() - other.keys()}, seed)
        assert_means(left & right, {pair: kept[pair] + other[pair] for pair in kept.keys() & other.keys()}, seed)


@pytest.mark.parametrize("sigma", ANY)
def test_a_rule_does_as_in_pynini(sigma):
    changed = 0
    for seed in seeds(40):
        rng = random.Random(seed)
        own = random_entries(rng, False)
        old, new, before = (rng.choice(LETTERS + TAGS + [""] * empty) for empty in (0, 2, 20))
        rule = pynini.cdrewrite(pynini.cross(old, new), before, "", ANY[sigma])
        net, expected = as_net(own, rng), relation(as_fst(own, "byte") @ rule, "byte")
        assert_means(net @ rule, expected, seed)
        undoing = pynini.invert(rule)
        assert_means(lexfst.compose(undoing, net), relation(undoing @ as_fst(own, "byte"), "byte"), seed)
        changed += expected != relation(as_fst(own, "utf8"))
    assert changed > 5


@pytest.mark.parametrize(("lower", "upper"), [(0, 1), (1, 2), (2, 2), (0, 0), (1, 0), (2, 0)])
def test_closure_does_as_pyninis(lower, upper):
    for seed in seeds(10):
        rng = random.Random(seed)
        entries = [(["a", *above], below, weight) for above, below, weight in random_entries(rng, False)]
        short = pynini.closure(pynini.union(*LETTERS, *"+NomPlch"), 0, 5)
        expected = relation(short @ pynini.closure(as_fst(entries, "byte"), lower, upper), "byte")
        assert relation(short @ as_net(entries, rng).closure(lower, upper).to_pynini(), "byte") == expected, seed


def test_equality_goes_by_strings_and_weights():
    equal = 0
    for seed in seeds(60):
        rng = random.Random(seed)
        entries = random_entries(rng, False)
        others = rng.choice([entries[::-1], entries[1:] or entries, [(x, y, 1) for x, y, _ in entries]])
        expected = relation(as_fst(entries, "utf8")) == relation(as_fst(others, "utf8"))
        assert (as_net(entries, rng) == as_fst(others, "byte")) == expected, seed
        equal += expected
    assert 10 < equal < 50


# Single points


def test_equal_nets_are_one_key():
    one, same, other = map(lexfst.compile_regex, ["a:b c*", "a:0 0:b c*", "a:b c+"])
    assert one == same != other and len({one, same, other}) == 2 and one != "a"
    assert (one.star, one.plus, one.ques) == tuple(
        map(lexfst.compile_regex, ["[a:b c*]*", "[a:b c*]+", "(a:b c*)"])
    )
    with pytest.raises(ValueError, match="from 3 to 2"):
        one.closure(3, 2)


def test_in(nouns):
    assert "cats" in nouns and "cat+N" not in nouns and 5 not in nouns
    assert ("cat+N+Pl", "cats") in nouns.plus and ("cat+N", "cats") not in nouns.plus
    assert ("a", "a") not in lexfst.compile_regex('"@R.F.x@" a')


def test_tags_come_back_as_symbols(nouns):
    assert "+Pl" in {label.split(":")[0] for label in (nouns | pynini.cross("ox+N+Pl", "oxen")).labels}
    assert (nouns | pynini.cross("ox+N+Pl", "oxen")).lookdown("ox+N+Pl") == ["oxen"]
    copied = nouns.analyses() @ pynini.cdrewrite(pynutil.delete("+Pl"), "", "", ANY["bytes"])
    assert {"+N", "+Pl:0"} <= set(copied.labels) and "+" not in copied.labels
    assert (pynini.accep("cat+N") & nouns.analyses()).labels == ["+N", "a", "c", "t"]


@pytest.mark.parametrize(("tag", "written"), [("+Pl", "[+Pl]"), ("[Pl]", "[Pl]"), ("[Pl]", r"\[Pl\]")])
def test_bracketed_symbols(tag, written):
    net = lexfst.compile_regex(f'{{cat}} ("{tag}") "+Nom"')
    rule = pynini.cdrewrite(pynini.cross(written, "s"), "", "", pynini.union(byte.BYTE, written).star)
    assert sorted(form for _, form in net @ rule) == ["cat+Nom", "cats+Nom"]


@pytest.mark.parametrize("sigma", ANY)
def test_all_characters_become_the_unknown_symbol(sigma):
    net = Net(pynini.cdrewrite(pynini.cross("n", "ñ"), "", "ö", ANY[sigma]))
    assert sorted(net.symbols) == ["n", "ñ", "ö"] and "?" in net.labels
    assert net.lookdown("語nöж😀nä") == ["語ñöж😀nä"]


@pytest.mark.parametrize(
    ("fst", "outputs"),
    [
        (pynutil.delete(utf8.VALID_UTF8_CHAR), {"ö": [""], "😀": [""], "a": [""], "ab": []}),
        (pynini.cross(utf8.VALID_UTF8_CHAR, "<x>"), {"ö": ["<x>"], "語": ["<x>"], "😀": ["<x>"]}),
        (pynini.difference(utf8.VALID_UTF8_CHAR, pynini.union("ö", "a")), {"ö": [], "a": [], "ä": ["ä"]}),
        (byte.NOT_SPACE.plus, {"äb": ["äb"], "ä b": []}),
    ],
)
def test_other_uses_of_all_characters(fst, outputs):
    assert {word: Net(fst).lookdown(word) for word in outputs} == outputs


def test_what_cannot_be_told_is_an_error_that_says_what_to_pass(nouns):
    for letter in "öä":
        mixed = pynini.cdrewrite(pynini.cross(pynini.accep(letter, token_type="utf8"), "o"), "", "", ANY["bytes"])
        assert 'token_type="utf8"' in str(failure(nouns.compose, mixed))
        assert (nouns @ Net(mixed, "utf8")).lookdown("öl+N") == ["ol" if letter == "ö" else "öl"]
    assert "acceptors" in str(failure(nouns.star.difference, pynini.cross("cat+N", "cat").star))
    assert "to_std" in str(failure(Net, pynini.accep("a", arc_type="log")))
    pynini.cross("[+Pl]", "s").write("bracketed.fst")
    assert "lexfst.Net(fst).save" in str(failure(lexfst.compose, nouns, Path("bracketed.fst")))


def test_a_cascade_of_files():
    write("n.lexc", "Multichar_Symbols +N %{S%}\nLEXICON Root\ncat+N:cat%{S%} # ;\n")
    write("r.twolc", 'Alphabet a c t %{Z%}:z ;\nRules\n"r" %{Z%}:z => t _ ;\n')
    pynini.cdrewrite(pynini.cross("{S}", "{Z}"), "", "", ANY["characters"]).write("rule.fst")
    sh("lexfst build n.lexc --rules rule.fst --rules r.twolc -o all.net")
    assert list(lexfst.load("all.net")) == [("cat+N", "catz")]
    levels = [Path("rule.fst"), Path("r.twolc")]
    assert lexfst.preview(Path("n.lexc"), levels).lookup("catz") == ["cat+N"]
    assert lexfst.explain(Path("n.lexc"), levels, "cat+N").forms == ["catz"]
    rule = pickle.loads(pickle.dumps(lexfst.load("rule.fst")))
    assert list(lexfst.compile_lexc(Path("n.lexc")) @ rule @ lexfst.compile_twolc(levels[1])) == [("cat+N", "catz")]


def table_of(*names):
    table = pynini.SymbolTable()
    for name in ("<eps>", *names):
        table.add_symbol(name)
    return table


def test_a_table_for_one_side():
    words = table_of(*(f"W{number}" for number in range(200)))
    fst = pynini.cross("kä", pynini.accep("W3 W150", token_type=words))
    assert list(Net(fst, ("byte", words))) == [("kä", "W3W150")]
    fst.copy().set_output_symbols(words).write("words.fst")
    assert list(lexfst.load("words.fst")) == [("kä", "W3W150")]
    back = Net(fst, ("byte", words)).to_pynini(("byte", words))
    assert rewrite.top_rewrite("kä", back, output_token_type=words) == "W3 W150"
    assert "symbol table lacks" in str(failure(Net, fst, table_of("W0")))
    assert "no token type" in str(failure(Net, fst, ("byte", "words")))


def test_a_net_goes_to_pynini_and_back():
    net = lexfst.compile_regex('"@P.F.x@" [? - b]* a:"+Pl"::1.5 ?:c "@R.F.x@"')
    table = net.fst.input_symbols().copy()
    table.add_symbol("further")
    for back in (Net(net.fst), Net(net.to_pynini(table))):
        assert back == net and {"@P.F.x@", "?", "?:c"} <= set(back.labels)
        assert back.lookdown_weighted("zaq") == [("z+Plc", 1.5)] and not back.lookdown("baq")
    assert "alphabet=" in str(failure(net.to_pynini, table_of("a", "b", "c", "+Pl")))
    assert "+Pl" in str(failure(net.to_pynini, table_of("a", "b", "c"), alphabet=""))
    narrow = Net(net.to_pynini(table_of("a", "b", "c", "+Pl", "+N"), alphabet=["+N"]))
    assert narrow.lookdown("+Nab") == ["+N+Plc"]


def test_a_project_is_built_with_its_settings(turkish):
    write("lexfst.toml", 'lexc = ["nouns.lexc"]\nrules = ["sounds.twolc"]\nengine = "openfst"\n')
    project = lexfst.load_project()
    assert project.options["engine"] == "openfst" and lexfst.build(project) == turkish
    write("lexfst.toml", 'lexc = ["nouns.lexc"]\n[limits]\nstates = 3\n')
    assert "states=3" in str(failure(lexfst.build, lexfst.load_project()))
    write("lexfst.toml", 'lexc = ["nouns.lexc"]\nengine = "steam"\n')
    assert "lexfst.toml:2:" in str(failure(lexfst.load_project))


def test_a_file_name_given_as_text_is_noticed(turkish):
    write("words.txt", "ev\n")
    for call in (lambda: lexfst.coverage(turkish, "words.txt"), lambda: list(turkish.lookup_stream("words.txt"))):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            call()
        assert "not as the name of a file" in str(caught[0].message)
    assert "pathlib.Path" in str(failure(lexfst.XfstInterpreter().run, "script.xfst"))
    assert tools.regexp2fst("filter.regex")[0].warnings[-1].kind == "file-name"
    for function in (lexfst.diff, lexfst.check_all, lexfst.coverage):
        with pytest.raises(TypeError, match="load_net opens"):
            function("old.net", turkish)


def test_the_example():
    sh(f"{sys.executable} {EXAMPLES}/pynini/build_far.py nouns.far")
    printed = sh(f"{sys.executable} {EXAMPLES}/pynini/read_far.py nouns.far")
    assert printed.stdout == "çocuğu\ncocugu\ngöz+N+P1Sg+Abl\n"
    assert "lexfst" not in (EXAMPLES / "pynini/read_far.py").read_text("utf-8").split('"""')[2]


@needs("farinfo")
def test_openfst_reads_the_example():
    sh(f"{sys.executable} {EXAMPLES}/pynini/build_far.py nouns.far && farextract nouns.far")
    assert "standard" in sh("farinfo nouns.far").stdout and "vector" in sh("fstinfo TYPED").stdout
