"""`Tokenizer`: tokens with offsets and readings."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from helpers import ROOT, failure

import lexfst
from lexfst import Reading, Token

TEXT = "😀 Evlerde 2,5 var."


@pytest.fixture
def tokenizer(turkish):
    turkish.save("nouns.net")
    return lexfst.compile_pmatch(Path("tokens.pmscript"))


def test_tokens_have_offsets_in_characters(tokenizer):
    assert list(tokenizer.tokens(TEXT)) == [
        Token("Evlerde", 2, 9, (Reading("ev+N+Pl+Loc", 0, "noun"),)),
        Token("2,5", 10, 13, (Reading("2,5+Num", 0, "number"),)),
        Token("var", 14, 17, ()),
        Token(".", 17, 18, (Reading(".+Punct"),)),
    ]


def test_text_is_read_as_the_tokens_are_asked_for(tokenizer):
    lines = iter(["ev kedi\n", "okul\n"])
    assert next(tokenizer.tokens(lines)).text == "ev" and list(lines) == ["okul\n"]
    assert [token.start for token in tokenizer.tokens("okul")] == [0]


def test_it_is_saved_and_pickled(tokenizer):
    tokenizer.save("t.pmhfst")
    for copy in (pickle.loads(pickle.dumps(tokenizer)), lexfst.load_tokenizer("t.pmhfst")):
        assert list(copy.tokens(TEXT)) == list(tokenizer.tokens(TEXT))
    assert "pmatch archive" in str(failure(tokenizer.save, "t.att", "att"))


@pytest.mark.parametrize("name", ["tokenizer.pmhfst", "tokenizer.pickle"])
def test_the_first_saved_files_still_open(name):
    data = (ROOT / "tests/fixtures" / name).read_bytes()
    saved = pickle.loads(data) if name.endswith("pickle") else lexfst.load_tokenizer(data)
    assert list(saved.tokens("a 12")) == [Token("12", 2, 4, (Reading("12#", 0.5, "number"),))]


def test_several_texts_at_once(tokenizer):
    texts = [f"{'ev ' * count}kitabı" for count in range(200)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda text: list(tokenizer.tokens(text))[-1].start, texts)) == list(range(0, 600, 3))


def test_bytes_are_refused_and_limits_are_python_warnings(tokenizer):
    with pytest.raises(TypeError, match="not bytes"):
        list(tokenizer.tokens(b"ev"))
    with lexfst.limits(match=3), pytest.warns(UserWarning, match="limit match=3"):
        list(tokenizer.tokens("12345"))
