"""Running text with a plain net: `Net.analyse`, `lexfst analyse` and its formats."""

import json
import random
import subprocess
import unicodedata

import pytest
from helpers import needs, root, seeds, sh, write

import lexfst

ENTRIES = """
owl+N:owl # ;  owl+N+Pl:owls # ;  owl+V:owl # "weight: 2" ;  ice% age+N:ice% age # ;  ice+N:ice # ;
Ada+Prop:Ada # ;  café+N:café # ;  .+Sent:. # ;  e.g.+Abbr:e.g. # ;  barn+N%#owl+N:barnowl # ;
"""


@pytest.fixture
def net():
    net = root(ENTRIES, "Multichar_Symbols +N +V +Pl +Prop +Sent +Abbr", dialect="hfst")
    net.save("n.net")
    return net


def shown(net, text):
    return " | ".join(f"{token.text}={','.join(token.analyses)}" for token in net.analyse(text))


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("Owls, OWL.", "Owls=owl+N+Pl | ,= | OWL=owl+N,owl+V | .=.+Sent"),
        ("ice age, ice ages", "ice age=ice age+N | ,= | ice=ice+N | ages="),
        ("ice\u00a0age ice\nage", "ice\u00a0age=ice age+N | ice=ice+N | age="),
        ("owlet e.g. ?!!", "owlet= | e.g.=e.g.+Abbr | ?= | !!="),
        ("ADA ada", "ADA=Ada+Prop | ada="),
        ("cafe\u0301 CAFE\u0301 owl\u0301", "cafe\u0301=café+N | CAFE\u0301=café+N | owl\u0301="),
        (" \n\t", ""),
    ],
)
def test_tokens(net, text, tokens):
    assert shown(net, text) == tokens


def test_a_net_with_combining_marks_takes_whole_letters():
    net = root(unicodedata.normalize("NFD", "été # ;"))
    assert [len(token.readings) for token in net.analyse("été Été ete")] == [1, 1, 0]


def test_turkic_capitals():
    assert shown(root("kır # ; kir # ; iyi # ;"), "KIR KİR İyi") == "KIR=kır | KİR=kir | İyi=iyi"
    assert shown(root("ida # ; Aydın # ;"), "Ida") == "Ida=ida"


def test_flags_digraphs_and_unknown_symbols():
    head = "Multichar_Symbols ng @P.A.x@ @R.A.x@"
    net = root("@P.A.x@nga More ;\nb More ;\n< x ? > # ;\nLEXICON More\n@R.A.x@s # ;", head)
    assert shown(net, "Ngas bs xж") == "Ngas=ngas | bs= | xж=xж"


@pytest.mark.parametrize("seed", seeds(20))
def test_the_tokens_are_all_the_text_but_its_blanks(net, seed):
    chance = random.Random(seed)
    text = "".join(chance.choices(["owl", "s", " ", "ice", "age", ".", "\n", "é", "\u0301", "😀", "O"], k=60))
    tokens = net.analyse(text)
    assert all(text[token.start : token.end] == token.text for token in tokens)
    assert "".join("".join(token.text for token in tokens).split()) == "".join(text.split())
    assert all(
        token.analyses == net.lookup(token.text)
        for token in tokens
        if token.text.isascii() and token.text.islower()
    )
    rows = [json.loads(line) for line in b"".join(net.analyse_stream([text.encode()], format="json")).splitlines()]
    assert [(row["text"], row["start"], row["end"]) for row in rows] == [token[:3] for token in tokens]


@pytest.mark.parametrize(
    ("format", "output"),
    [
        ("text", "Barnowl\tbarn+N#owl+N\t0.000000\n\nx\tx+?\tinf\n\n/\t/+?\tinf\n\n"),
        ("cg", '"<Barnowl>"\n\t"owl" N\n\t\t"barn" N\n"<x>"\n\t"x" ?\n"</>"\n\t"/" ?\n'),
        ("apertium", "^Barnowl/barn+N#owl+N$ ^x/*x$\\/\n"),
        (
            "conllu",
            "# sent_id = t:0\n# text = Barnowl x/\n"
            "1\tBarnowl\tbarn#owl\tNOUN\tN|N\t_\t_\t_\t_\tAnalyses=barn+N#owl+N\n"
            "2\tx\t_\tX\t_\t_\t_\t_\t_\tSpaceAfter=No\n3\t/\t_\tPUNCT\t_\t_\t_\t_\t_\t_\n\n",
        ),
    ],
)
def test_formats(net, format, output):
    write("t", "Barnowl x/\n")
    assert sh(f"lexfst analyse n.net t --format {format}").stdout == output


def test_text_stays_text_in_each_format(net):
    text = '%d " \\ ^ $ [\n'
    rows = [json.loads(line) for line in sh("lexfst analyze n.net --format json", text).stdout.splitlines()]
    assert [row["text"] for row in rows] == ["%", "d", '"', "\\", "^", "$", "["]
    assert sh("lexfst analyse n.net --format apertium", text).stdout == '%^d/*d$ " \\\\ \\^ \\$ \\[\n'
    assert '\t"\\"" ?\n' in sh("lexfst analyse n.net --format cg", text).stdout


def test_sentences_end_at_a_stop_or_a_line(net):
    output = sh("lexfst analyse n.net --format conllu", 'Owls. "Ice." owl e.g. ice\n\nAda').stdout
    texts = [line[9:] for line in output.splitlines() if line.startswith("# text")]
    assert texts == ["Owls.", '"Ice."', "owl e.g. ice", "Ada"]


@pytest.mark.parametrize("separator", ["\n", " "])
def test_workers_keep_the_order_and_the_offsets(net, separator):
    text = separator.join(f"Owls {number} ice age." for number in range(40_000))
    write("t", text)
    one, two = (sh(f"lexfst analyse n.net t --format json -j {jobs}").stdout for jobs in (1, 2))
    rows = [json.loads(line) for line in two.splitlines()]
    assert one == two and len(rows) == 160_000
    assert all(text[row["start"] : row["end"]] == row["text"] for row in rows)


def test_a_line_is_answered_at_once(net):
    with subprocess.Popen(["lexfst", "analyse", "n.net"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(b"owls\n")
        process.stdin.flush()
        assert process.stdout.readline() == b"owls\towl+N+Pl\t0.000000\n"


def test_a_bad_line_is_reported_and_the_rest_is_analysed(net):
    done = sh("lexfst analyse n.net --format apertium", b"owl\xff ice\nowls\n", status=1)
    assert done.stdout == "^owl\ufffd/*owl\ufffd$ ^ice/ice+N$\n^owls/owl+N+Pl$\n"
    assert "<stdin>:1:4: error" in done.stderr
    assert "cannot read 'none'" in sh("lexfst analyse n.net none", status=1).stderr


def test_an_archive_is_a_net_too(net):
    lexfst.compile_pmatch("define TOP {owl}:{bird} EndTag(w) ;").save("t.pmhfst")
    rows = [json.loads(line) for line in sh("lexfst analyse t.pmhfst --format json", "an owl!").stdout.splitlines()]
    assert [(row["text"], row["analyses"]) for row in rows] == [
        ("an", []), ("owl", [{"analysis": "bird", "weight": 0.0, "tag": "w"}]), ("!", [])
    ]  # fmt: skip


def test_a_net_that_faces_the_other_way(net):
    net.inverted().save("a.hfstol", "hfstol")
    assert (net.looks_inverted, net.inverted().looks_inverted) == (False, True)
    for command, answer in [
        ("analyse a.hfstol", "owl+N+Pl"),
        ("coverage a.hfstol -", "100.0%"),
        ("lookup a.hfstol", "+?"),
    ]:
        done = sh(f"lexfst {command}", "owls\n")
        assert answer in done.stdout and "tags on the lower side" in done.stderr
    assert sh("lexfst lookdown a.hfstol owls; lexfst lookup n.net nothing").stderr == ""


def test_coverage_counts_the_same_tokens(net):
    found = lexfst.coverage(net, "Ice age, OWLS... owlet-ice!")
    assert (found.tokens, found.analysed, found.unknown) == (4, 3, {"owlet": 1})


@needs("hfst-proc")
def test_the_analyses_are_those_of_hfst_proc():
    net = root("owl%<n%>:owl # ; ice% age%<n%>:ice% age # ; ,%<cm%>:, # ;", "Multichar_Symbols %<n%> %<cm%>")
    net.save("n.net")
    net.inverted().save("a.hfstol", "hfstol")
    text = "Owl, ice age; owls\n"
    assert sh("lexfst analyse n.net --format apertium", text).stdout == sh("hfst-proc -w a.hfstol", text).stdout
