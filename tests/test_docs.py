"""The manual says what the product does: each page's examples run, in order, beside the files of examples/."""

import doctest
import re

import pytest
from helpers import ROOT, sh, write
from pages import BLOCK, file_name, fits, transcript

import lexfst
from lexfst.cli.main import cli
from lexfst.cli.shells.lexc import LexcShell
from lexfst.cli.shells.twolc import TwolcShell
from lexfst.cli.shims.install import COMMANDS
from lexfst.compat.formats import FORMATS
from lexfst.runtime.plumbing.diagnostics import WARNINGS
from lexfst.runtime.plumbing.limits import Limits

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WITH_EXAMPLES = [page for page in PAGES if re.search("```(console|pycon)", page.read_text("utf-8"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text("utf-8")


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples(page, request):
    for example in [] if page.name == "tutorial.md" else ["spanish", "turkish"]:  # that starts in an empty folder
        request.getfixturevalue(example)
    names = {}
    for language, text in BLOCK.findall(page.read_text("utf-8")):
        if language == "console":
            for command, shown in transcript(text):
                output = sh(f"exec 2>&1\n{command}", status=None).stdout
                assert fits(shown, output), f"$ {command}\n{output}"
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example, clear_globs=False).failed
            names = example.globs
        elif name := file_name(text):
            write(name, text)


def test_a_wrong_example_would_be_caught():
    assert fits("a\n...\nd\n", "a\nb\nc\nd\n")
    assert not fits("a\n...\nd\n", "a\nb\nc\n")
    assert not fits("", "error\n")


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("api.md", lexfst.__all__),
        ("commands.md", cli.commands),
        ("diagnostics.md", WARNINGS),
        ("formats.md", FORMATS),
        ("lexc-shell.md", " ".join(LexcShell.MENU.values()).split()),
        ("twolc-shell.md", " ".join(TwolcShell.MENU.values()).split()),
        ("migrating.md", COMMANDS),
    ],
)
def test_everything_is_documented(page, names):
    assert [name for name in names if not re.search(f"`{re.escape(name)}[`( ]", text_of(page))] == []


def test_the_limits_are_as_documented():
    assert {f"| `{name}` | {value:,} " for name, value in Limits()._asdict().items()} == set(
        re.findall(r"\| `\w+` \| [\d,]+ ", text_of("limits.md"))
    )


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#\s]+)", re.sub(r"`[^`]*`", "", page.read_text("utf-8"))):
            assert (page.parent / target).exists(), (page.name, target)
    assert all(f"(docs/{page.name})" in PAGES[0].read_text("utf-8") for page in PAGES[1:])
