"""`Net.paradigm` and `lexfst paradigm`."""

import csv
import io
import json
import pickle
import random
from html.parser import HTMLParser
from pathlib import Path

import pytest
from helpers import failure, root, seeds, sh

import lexfst
from lexfst.text.paradigm_layout import tables_of

TAGS = "Multichar_Symbols +N +V +Sg +Pl +Nom +Gen +Inf +Der/ify +Cmp @P.Mass.on@ @D.Mass@"
ENTRIES = """
owl Noun ;  owlet Noun ;  @P.Mass.on@mud Noun ;
LEXICON Noun
+N:0 Number ;
LEXICON Number
+Sg:0 Case ;  @D.Mass@ Plural ;  +Der/ify+V:ify Verb ;  +Cmp:0 Root ;
LEXICON Plural
+Pl:s Case ;
LEXICON Case
+Gen:' # ;  +Nom:0 # ;
LEXICON Verb
+Inf:0 # ;  0:0 Noun ;
"""


@pytest.fixture
def net():
    net = root(ENTRIES, TAGS)
    net.save("n.net")
    return net


def test_inflection_is_shown_and_the_rest_is_named(net):
    paradigm = net.paradigm("owl")
    assert str(paradigm) == (
        "owl N\n        Sg     Pl\n  Nom   owl    owls\n  Gen   owl'   owls'\n\n"
        "Left out: forms with +Der/ify, +Cmp.\n"
    )
    assert paradigm["owl+N+Pl+Gen"] == ["owls'"] and pickle.loads(pickle.dumps(paradigm)).note == paradigm.note
    assert sorted(net.paradigm("mud")) == ["mud+N+Sg+Gen", "mud+N+Sg+Nom"]
    assert net.paradigm("ow") == net.paradigm("") == {}


def test_patterns_and_derivations(net):
    assert (
        sorted(net.paradigm("owl", "+Pl")) == sorted(net.paradigm("owl+N+Pl")) == ["owl+N+Pl+Gen", "owl+N+Pl+Nom"]
    )
    assert len(net.paradigm("owl", "+N*+Gen")) == 2 and not net.paradigm("owl", "+Ge")
    assert list(net.paradigm("owl", "+Der/ify")) == ["owl+N+Der/ify+V+Inf"]
    derived = net.paradigm("owl", derivations=True)
    assert "owl+N+Der/ify+V+Inf" in derived and "compounds" in derived.note and "repeat" in derived.note
    with lexfst.limits(results=2):
        assert "results=2" in net.paradigm("owl").note


@pytest.mark.parametrize(
    ("entries", "head", "analyses"),
    [
        ("go+V+Past:went # ; go+V+Inf:go # ; goat+N:goat # ;", "", ["go+V+Inf", "go+V+Past"]),
        ("go%<v%>:go # ; go%<v%>+up%<adv%>:goup # ;", "Multichar_Symbols %<v%> %<adv%>", ["go<v>"]),
        ("%<p1%>go%<v%>:ngo # ; %<p2%>go%<v%>:ago # ;", "", ["<p1>go<v>", "<p2>go<v>"]),
        ("Neg+go+V:nogo # ; go+V:go # ;", "Multichar_Symbols Neg+ +V", ["Neg+go+V", "go+V"]),
        ("go+V+V+Inf:go # ; go+V+Inf+V:go # ;", "", ["go+V+V+Inf"]),
        ("go # ;", "", ["go"]),
    ],
)
def test_conventions_of_tags(entries, head, analyses):
    paradigm = root(entries, head).paradigm("go")
    assert sorted(paradigm) == analyses
    assert all(form in str(paradigm) for forms in paradigm.values() for form in forms)


@pytest.mark.parametrize("seed", seeds(60))
def test_each_analysis_is_in_one_cell(seed):
    chance = random.Random(seed)
    tags = ["+N", "+V", "+Sg", "+Pl", "+Nom", "+Gen", "+X", "+Y", "+Sg1"]
    analyses = list({tuple(chance.choices(tags, k=chance.randrange(5))) for _ in range(chance.randrange(1, 90))})
    cells = [cell for table in tables_of(analyses) for _, row in table.rows for cell in row if cell is not None]
    assert sorted(cells) == sorted(analyses)


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.elements, self.text = set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.elements.add(tag)

    def handle_data(self, data):
        self.text += data


def test_users_text_stays_text():
    lemma, form = '=<img src="x">', "@<script>a&b,c</script>"
    paradigm = lexfst.compile_regex(f'[{{{lemma}}} "+<b>"]:{{{form}}}').paradigm(lemma)
    page = Page(paradigm.render("html"))
    assert page.elements.isdisjoint({"img", "script", "b"}) and form in page.text and lemma in page.text
    assert list(csv.reader(io.StringIO(paradigm.render("csv"))))[1] == [f"'{lemma}+<b>", "<b>", f"'{form}"]
    assert json.loads(paradigm.render("json"))["analyses"][0]["forms"] == [form]
    assert "no format" in str(failure(paradigm.render, "pdf"))


def test_the_command(net):
    assert sh("lexfst paradigm n.net owl").stdout == str(net.paradigm("owl"))
    sh("lexfst paradigm n.net owl --pattern +Pl -o owl.html")
    assert Path("owl.html").read_text() == net.paradigm("owl", "+Pl").render("html")
    assert "+Der/ify" in sh("lexfst paradigm n.net owl --format csv").stderr
    assert "It is a form of owl+N+Pl+Nom" in sh("lexfst paradigm n.net owls", status=1).stderr
    assert "matches '+X'" in sh("lexfst paradigm n.net owl --pattern +X", status=1).stderr
    sh("lexfst paradigm n.net owl -o n.net", status=1)
    sh("lexfst paradigm n.net", status=2)
