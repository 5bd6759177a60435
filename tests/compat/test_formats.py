"""Every format, both ways: through ourselves, and through the real programs where they are installed."""

import random
from pathlib import Path

import pynini
import pytest
from generators import random_net
from helpers import answers, failure, lines, needs, root, seeds, sh, words, write

import lexfst
from lexfst.compat.formats import FORMATS, read, write_nets

HEAD = "Multichar_Symbols %<n%> %<pl%> @P.N.pl@ @R.N.pl@"
PLAIN = "ça% va%:%<n%>:ça% va # ; ox%<n%>%<pl%>:oxen # ; < a+ b:0 > # ; a:0 # ;"
RICH = PLAIN + ' @P.N.pl@x@R.N.pl@ # "weight: 1.5" ; y@R.N.pl@ # ; < z \\q > # ;'
ANALYSES = ["ça va:<n>", "ox<n><pl>", "aab", "a", "x", "y", "zж", "za", "zq", "none"]


def generated(net):
    return {analysis: set(net.lookdown(analysis)) for analysis in ANALYSES}


@pytest.mark.parametrize("name", FORMATS)
def test_round_trip(name):
    net = root(RICH if FORMATS[name].unknowns and FORMATS[name].alphabet else PLAIN, HEAD)
    net.save("file", name)
    again = lexfst.load("file")
    assert generated(again) == generated(net)
    assert again.weighted == (net.weighted and FORMATS[name].weights)


@pytest.mark.parametrize("seed", seeds(12))
@pytest.mark.parametrize("name", ["hfstol", "foma", "sfst", "sfst-compact", "att"])
def test_random_nets_round_trip(name, seed):
    net = random_net(random.Random(seed), [*"abcdefg", ""], [*"abc"], cyclic=True).inverted().inverted()
    net.save("file", name)
    again = lexfst.load("file")
    assert [sorted(again.lookup(word)) for word in words("abc", 3)] == [
        sorted(net.lookup(word)) for word in words("abc", 3)
    ]


@pytest.mark.parametrize(
    ("name", "losses"),
    [
        ("hfst", []),
        ("hfstol", []),
        ("foma", ["weights"]),
        ("att", ["will also match q"]),
        ("sfst", ["weights", "unknown symbol", "flag diacritics"]),
        ("att-lttoolbox", ["unknown symbol", "flag diacritics"]),
    ],
)
def test_losses_are_named(name, losses):
    found = root(RICH, HEAD).save("file", name)
    assert len(found) == len(losses) and all(loss in item.message for loss, item in zip(losses, found, strict=True))


def test_what_a_format_cannot_hold_at_all_is_refused():
    many = lexfst.compile_sfst("[\\65536-\\135000]")
    cases = [
        (many, "sfst", "at most"),
        (many, "hfstol", "at most"),
        (root("< a:0* > # ;"), "sfst-compact", "infinitely"),
    ]
    for net, name, cause in [
        *cases,
        (root("ж # ;"), "sfst-latin1", "no spelling"),
        (root("a # ;"), "kimmo", "rules"),
    ]:
        assert cause in str(failure(net.save, "file", name))
    assert not Path("file").exists()


@pytest.mark.parametrize("name", ["openfst", "hfst", "foma", "att", "hfst-foma"])
def test_rule_sets_round_trip(turkish, name):
    sh(f"lexfst twolc sounds.twolc -o a && lexfst convert a --to {name} -o b && lexfst lexc nouns.lexc -o l")
    sh("lexfst compose l b -o c && lexfst build nouns.lexc --rules b -o d")
    assert sorted(lexfst.load("c")) == sorted(lexfst.load("d")) == sorted(turkish)


def test_saved_files_are_plain_openfst(turkish):
    sh("lexfst twolc sounds.twolc -o rules")
    turkish.save("net")
    assert pynini.Fst.read("net").num_states() == turkish.states
    assert [key for key, _ in pynini.Far("rules")][1:3] == ["000001 Two-way harmony", "000002 Four-way harmony"]


def test_files_that_pynini_writes():
    pynini.cross("ça", "x").write("bytes")
    pynini.accep("жa", token_type="utf8").write("points")
    with pynini.Far("archive", "w") as archive:
        archive["a"], archive["b"] = pynini.accep("a"), pynini.accep("b")
    found = [sorted(lexfst.load(name)) for name in ("bytes", "points", "archive")]
    assert found == [[("ça", "x")], [("жa", "жa")], [("a", "a"), ("b", "b")]]


def test_invert_eliminate_and_symbols():
    root(RICH, HEAD).save("net")
    sh("lexfst convert net --invert --eliminate-flags --to att --symbols table -o text")
    again = lexfst.load("text")
    assert (again.lookdown("oxen"), again.lookdown("y"), "@P" in Path("text").read_text()) == (
        ["ox<n><pl>"],
        [],
        False,
    )
    assert Path("table").read_text().startswith("@_EPSILON_SYMBOL_@\t0\n")


def test_kimmo_tables():
    lexfst.compile_twolc('Alphabet a b ; Rules "r" a:0 <=> _ b ;').save("r.rul", "kimmo")
    rows = [line.split() for line in Path("r.rul").read_text().splitlines()]
    assert rows[:4] == [["ALPHABET", "a", "b"], ["NULL", "0"], ["ANY", "@"], ["BOUNDARY", "#"]]
    assert rows[5:8] == [["RULE", '"r"', "3", "4"], [*"aba#"], [*"ab0#"]]
    table = {row[0][0]: (row[0][1], dict(zip(["a", "b", "a:0", "#"], row[1:], strict=True))) for row in rows[8:11]}
    after_a, after_deletion = table[table["1"][1]["a"]], table[table["1"][1]["a:0"]]
    assert (after_a[0], after_a[1]["b"], after_deletion[0], after_deletion[1]["a"]) == (":", "0", ".", "0")


@pytest.mark.parametrize("name", [name for name in FORMATS if not name.startswith(("att", "prolog"))])
def test_truncated_files_are_named(name):
    data = root(PLAIN, HEAD)._serialize(name)[0]
    for size in range(12, len(data) - 1, 7):
        assert "damaged" in str(failure(lexfst.load, data[:size])), size


def test_foreign_files():
    assert "Xerox's binary format is closed" in str(failure(lexfst.load, bytes(range(200, 256))))
    assert "source, not a compiled net" in str(failure(lexfst.load, b"LEXICON Root\na # ;\n"))
    assert failure(lexfst.load, b"0\t1\ta\tb\n1\tx\n").place.line == 2


@needs("hfst-lookup")
@pytest.mark.parametrize("name", ["hfst", "hfstol", "hfstol-unweighted", "openfst", "hfst-foma"])
def test_hfst_reads_ours(name):
    net = root(RICH, HEAD)
    net.save("file", name)
    assert answers(sh("hfst-lookup -q file", lines(ANALYSES)).stdout) == generated(net)


@needs("hfst-lexc")
@pytest.mark.parametrize(
    "step", ["cat", "hfst-fst2fst -w", "hfst-fst2fst -O", "hfst-fst2fst -F", "hfst-fst2fst -S", "hfst-fst2txt"]
)
def test_we_read_hfsts(step):
    entries = PLAIN if "-S" in step else RICH.replace("\\q", "?")
    write("l.lexc", f"{HEAD}\nLEXICON Root\n{entries}\n")
    sh(f"hfst-lexc -q l.lexc | {step} > file")
    assert generated(lexfst.load("file")) == generated(root(entries, HEAD))


@needs("hfst-compose-intersect")
def test_rules_go_both_ways_through_hfst(turkish):
    sh("hfst-lexc -q nouns.lexc -o l && hfst-twolc -q -R sounds.twolc -o theirs && lexfst compose l theirs -o one")
    sh("lexfst twolc sounds.twolc -o r && lexfst convert r --to hfst -o ours")
    sh("hfst-compose-intersect l ours -o two")
    assert set(lexfst.load("one")) == set(lexfst.load("two")) == set(turkish)


@needs("hfst-compose-intersect")
def test_hfst_inserts_nothing_outside_the_edges_of_our_default_rules():
    lexfst.compile_twolc('Alphabet a ; Rules "r" 0:x => _ .#. ;').save("r", "hfst")
    root("a # ;").save("l", "hfst")
    sh("hfst-compose-intersect l r -o out")
    assert lexfst.load("out").lookdown("a") == ["a", "ax"]


@needs("foma", "flookup")
@pytest.mark.parametrize(
    ("name", "read", "save"), [("foma", "load stack", "save stack"), ("att-foma", "read att", "write att")]
)
def test_both_ways_through_foma(name, read, save):
    net = root(RICH.replace("\\q", "?"), HEAD)
    net.save("ours", name)
    sh(f"foma -q -e '{read} ours' -e '{save} theirs' -e 'save stack net' -s")
    assert (
        answers(sh("flookup -i net", lines(ANALYSES)).stdout) == generated(net) == generated(lexfst.load("theirs"))
    )


@needs("fst-infl", "fst-infl2", "fst-compiler-utf8")
@pytest.mark.parametrize(("name", "tool", "flag"), [("sfst", "fst-infl", ""), ("sfst-compact", "fst-infl2", "-c")])
def test_both_ways_through_sfst(name, tool, flag):
    program = write("p.fst", "ç a+ <n>:<> | ox {<pl>}:{en}\n")
    lexfst.compile_sfst(program).save("ours", name)
    assert sh(f"{tool} -q ours", "çaa\noxen\n").stdout == "> çaa\nçaa<n>\n> oxen\nox<pl>\n"
    sh(f"fst-compiler-utf8 -q {flag} p.fst theirs")
    assert lexfst.compile_sfst('"<theirs>" s').lookup("çaas") == ["çaa<n>s"]


@needs("lt-comp", "lt-print", "lt-proc")
def test_both_ways_through_lttoolbox():
    root("oxen:ox%<n%>%<pl%> # ; ça% va:ça% va%<n%> # ;", HEAD).save("ours", "att-lttoolbox")
    assert (
        sh("lt-comp lr ours bin >&2 && lt-proc bin", "oxen ça va\n").stdout == "^oxen/ox<n><pl>$ ^ça va/ça va<n>$\n"
    )
    sh("lt-print bin > plain && lt-print -H bin > hfst")
    assert [lexfst.load(name).lookdown("ça va") for name in ("plain", "hfst")] == [["ça va<n>"]] * 2


@needs("fstinfo", "fstcompile", "farinfo")
def test_both_ways_through_openfsts_tools(turkish):
    turkish.save("net")
    sh("lexfst convert net --to openfst --symbols table -o net && fstinfo net")
    sh("lexfst twolc sounds.twolc -o r && farinfo r")
    sh("fstprint net | fstcompile --isymbols=table --osymbols=table --keep_isymbols --keep_osymbols > again")
    assert sorted(lexfst.load("again")) == sorted(turkish)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param("2\t1\ta\tb\n0\n1\t0\tb\tb\n", [("ab", "bb", 0)], id="OpenFst starts at the first line"),
        pytest.param("1\t2\tb\tb\t0.0\n0\t1\ta\t@0@\t0.0\n2\t0.5\n", [("ab", "b", 0.5)], id="pyfoma starts at 0"),
        pytest.param("1\t0\ta\ta\t0.000000\n0\t2\tb\tb\t0.000000\n2\n", [("b", "b", 0)], id="HFST starts at 0"),
        pytest.param("5 7 a b 2\n7 1\n", [("a", "b", 3)], id="no state 0, and blanks"),
        pytest.param("0\t1\tc\tk\n1\t2\ta\n2\n", [("ca", "ka", 0)], id="three columns"),
        pytest.param("0\t1\ta\t2\n1\t2\tb\n2\n", [("ab", "ab", 2)], id="a weighted acceptor"),
        pytest.param("0\t1\ta\t0.5\n1\t2\tb\tc\t1.0\n2\t0.0\n", [("ab", "ac", 1.5)], id="one symbol, and a weight"),
        pytest.param("0\t1\ta\t2\n1\n", [("a", "2", 0)], id="a digit is a symbol"),
        pytest.param("0\t1\ta\ta\n0\t2\tb\tb\n1\n2\tInfinity\n", [("a", "a", 0)], id="a state that is not final"),
        pytest.param("0\t1\t97\t0\n1\t2\t195\t98\n2\t3\t164\t0\n3\n", [("aä", "b", 0)], id="no symbol table"),
        pytest.param("0\t1\t0\t1\n1\t2\t10\t2\n2\n", [("010", "12", 0)], id="numerals"),
        pytest.param("0\t1\t \t\t\n1\n", [(" ", "\t", 0)], id="foma's blank and tab"),
        pytest.param("0\t1\t \n1\n", [(" ", " ", 0)], id="an acceptor's blank"),
        pytest.param("0\t1\ta\t\n1\t2\t\t\t1.0\n2\n", [("a", "", 1)], id="empty fields"),
        pytest.param("0\t1\tα\tε\n1\n", [("α", "ε", 0)], id="Greek"),
        pytest.param("0\t1\t<eps>\t@0@\n1\n", [("<eps>", "", 0)], id="one name for epsilon"),
        pytest.param("0\t1\ta\t\t0.5\n1\n", [("a", "", 0.5)], id="an empty field"),
        *(
            (f"0\t1\ta\t{name}\n1\n", [("a", "", 0)])
            for name in ("@_EPSILON_SYMBOL_@", "<eps>", "<epsilon>", "<>", "ε")
        ),
    ],
)
def test_att_text_of_other_tools(text, expected):
    net = lexfst.load(text.encode())
    assert [(upper, *net.lookdown_weighted(upper)[0]) for upper, _ in net] == expected


@pytest.mark.parametrize("line", ["0\t1\ta\tb\tc", "0\t1\ta\tb\t1\t2", "0\t1\ta\tb\tnan", "0x\t1\ta\tb", "1\t1e99"])
def test_a_line_that_is_not_att_text_is_shown(line):
    place = failure(lexfst.load, f"0\t1\ta\tb\n1\n--\n0\t1\ta\ta\n{line}\n".encode()).place
    assert (place.line, place.text) == (5, line)


@pytest.mark.parametrize("name", ["att", "att-foma", "prolog"])
@pytest.mark.parametrize("symbol", ["ε", "<eps>", "<>", "0", "?", '"', "\\", ":", " ", "1.5", "\\:", '":"'])
def test_a_symbol_that_looks_like_syntax_survives_as_text(name, symbol):
    escaped = "".join(f"%{char}" for char in symbol)
    net = root(f"a:{escaped} # ;", f"Multichar_Symbols {escaped}")
    assert list(lexfst.load(net._serialize(name)[0])) == [("a", symbol)]


@needs("fstcompile", "fstprint")
def test_fstcompile_takes_our_text_and_we_take_fstprints():
    net = root('ox%<n%>%<pl%>:oxen # "weight: 2" ; < a+ b:0 > # ; a:0 # ;', HEAD)
    net.save("net")
    sh("lexfst convert net --to att --symbols table -o text")
    sh("fstcompile --isymbols=table --osymbols=table --keep_isymbols --keep_osymbols text again")
    sh("fstreverse again | fstreverse | fstprint > printed")
    assert generated(lexfst.load("again")) == generated(lexfst.load("printed")) == generated(net)


def test_foma_numbers_its_symbols_in_fifteen_bits():
    fitting, too_many = (lexfst.compile_sfst(f"[\\65536-\\{65535 + count}]") for count in (32765, 32766))
    assert lexfst.load(fitting._serialize("foma")[0]).arcs == 32765
    for name in ("foma", "hfst-foma", "att-foma"):
        assert "at most 32765 symbols" in str(failure(too_many.save, "file", name))


def test_several_nets_keep_their_order_and_names():
    nets = [root(f"{name} # ;")._core._replace(name=name) for name in ("Vokaalit", "Äänteet")]
    for name in ("foma", "hfst", "prolog"):
        assert [net.name for net in read("file", write_nets(nets, name)[0])] == ["Vokaalit", "Äänteet"]
    assert "holds one net" in str(failure(write_nets, nets, "sfst"))


def test_bytes_with_a_bracketed_symbol():
    pynini.union("käsi", pynini.cross("talo[Pl]", "talot")).optimize().write("file")
    assert lexfst.load("file").lookup("käsi") == ["käsi"]


def test_an_archive_without_an_index():
    with pynini.Far("archive", "w", far_type="stlist") as archive:
        archive["a"], archive["b"] = pynini.accep("a"), pynini.accep("b")
    assert sorted(lexfst.load("archive")) == [("a", "a"), ("b", "b")]


@needs("hfst-fst2fst", "fst-compiler-utf8")
def test_formats_that_are_only_read():
    net = root(PLAIN, HEAD)
    net.save("net", "hfst")
    write("p.fst", "ç a+ <n>:<>\n")
    sh("hfst-fst2fst -b -w net -o bare && fst-compiler-utf8 -q -l p.fst low")
    assert (generated(lexfst.load("bare")), lexfst.load("low").lookup("çaa")) == (generated(net), ["çaa<n>"])


@pytest.mark.parametrize(("start", "name"), [(b"LTTB\0\0", "lttoolbox"), (b"PK\3\4", "zip"), (b"BZh9", "bzip2")])
def test_files_that_cannot_be_read_are_named(start, name):
    assert name in str(failure(lexfst.load, start + bytes(50)))


@needs("foma", "hfst-txt2fst")
def test_prolog_goes_both_ways():
    net = root(RICH, HEAD)
    net.save("ours", "prolog")
    net.save("plain", "foma")
    lexfst.load("plain").save("plain", "prolog")
    sh("hfst-txt2fst --prolog ours | hfst-fst2txt -f prolog > hfsts")
    sh("foma -q -e 'read prolog plain' -e 'write prolog > fomas' -s")
    assert generated(lexfst.load("hfsts")) == generated(lexfst.load("fomas")) == generated(net)
    assert lexfst.load("hfsts").lookdown_weighted("x") == [("x", 1.5)]
