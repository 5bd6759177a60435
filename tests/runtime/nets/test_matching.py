"""The matcher against a brute-force model, and its bounds."""

import random

import pmatch_model as model
import pytest
from helpers import seeds

import lexfst


def compiled(script):
    return lexfst.compile_pmatch(f"set need-separators off\n{script}")


def found(tokenizer, text):
    """The tokens as (text, analyses), and the warnings."""
    warnings = []
    tokens = list(tokenizer.tokens(text, report=warnings.append))
    return [(x.text, [r.analysis for r in x.readings]) for x in tokens], [item.message for item in warnings]


@pytest.mark.parametrize("seed", seeds(150))
def test_the_matcher_agrees_with_the_model(seed):
    rng = random.Random(seed)
    definitions = model.grammar(rng)
    tokenizer = lexfst.compile_pmatch(model.script(definitions))
    for _ in range(25):  # with one tokenizer, so that what it remembers is tested too
        text = "".join(rng.choices("aab é", k=rng.randrange(7)))
        warnings = []
        tokens = tokenizer.tokens(text if rng.random() < 0.5 else list(text), report=warnings.append)
        got = [(x.start, x.end, {(r.analysis, r.tag): r.weight for r in x.readings}) for x in tokens]
        assert warnings or got == model.tokens(definitions, text), (model.script(definitions), text)


def test_a_remembered_word_still_gives_way_to_a_longer_entry():
    tokenizer = compiled("regex {owl} | {owl light} | {owl lit up} | {a} | {an} RC({ owl l}) ;")
    text = "an owl an owl light an owl a owl lit up owl lit an owl l"
    expected = ["a", "owl", "an", "owl light", "a", "owl", "a", "owl lit up", "owl", "an", "owl"]
    for _ in range(2):
        assert [token.text for token in tokenizer.tokens(text)] == expected


def test_left_recursion_with_several_ways_is_not_exponential():
    tokenizer = compiled("Define E Ins(E) {+} Num | Ins(E) {*} Num | Ins(E) {-} Num | Num ;\nregex Ins(E) ;")
    text = "1" + "+2*3-4" * 500
    assert found(tokenizer, text) == ([(text, [text])], [])


def test_paths_that_fail_late_are_followed_once():
    assert found(compiled("regex [a:x | a:y]* b ;"), "a" * 300 + " ab") == ([("ab", ["xb", "yb"])], [])


@pytest.mark.parametrize("loop", ["[0:x]*", "[0:x Ins(Nothing)]*", "Ins(Again)", "[0:x RC(b)]*"])
def test_a_loop_that_writes_is_reported(loop):
    script = f"Define Nothing 0 ;\nDefine Again (Ins(Again) 0:x) ;\nregex a {loop} ;"
    tokens, warnings = found(compiled(script), "ab")
    assert tokens[0][0] == "a" and "a" in tokens[0][1]
    assert warnings == ["the match at 'ab' has infinitely many readings; those that go round a loop are left out"]


@pytest.mark.parametrize("loop", ['["@P.F.a@" | "@P.F.b@"]*', "RC(b)*", "NLC(b)*", "Ins(Again)", "Capture(c)*"])
def test_a_loop_that_writes_nothing_loses_nothing(loop):
    assert found(compiled(f"Define Again (Ins(Again)) ;\nregex a {loop} ;"), "ab") == ([("a", ["a"])], [])


def test_a_loop_of_negative_weight_ends():
    tokens, warnings = found(compiled("regex a [0:x::-1]* b ;"), "ab")
    assert tokens[0][0] == "ab" and len(warnings) == 1


def test_too_many_readings_are_reported_and_the_lightest_is_kept():
    with lexfst.limits(results=50):
        tokens, warnings = found(compiled("regex [a:x::1 | a:y | a:z::1]+ ;"), "a" * 40)
    assert tokens[0][1][0] == "y" * 40 and len(tokens[0][1]) <= 50
    assert "more readings than are given (limit results=50)" in warnings[0]


def test_a_long_match_is_whole_up_to_its_limit():
    tokenizer = compiled("regex a+ ;")
    assert [len(token.text) for token in tokenizer.tokens("a" * 60_000)] == [60_000]
    with lexfst.limits(match=10):
        tokens, warnings = found(tokenizer, "a" * 15)
    assert [len(text) for text, _ in tokens] == [10, 5]
    assert "(limit match=10)" in warnings[0]


def test_too_many_paths_are_reported():
    tokenizer = compiled("Define S Ins(S) Ins(S) | a ;\nregex Ins(S) ;")
    with lexfst.limits(states=5000, results=5):
        assert any("too many paths to follow (limit states=5000)" in text for text in found(tokenizer, "a" * 40)[1])


def test_a_context_that_runs_out_of_reach_is_reported():
    tokenizer = compiled("set max-context-length 3\nregex a RC(b* c) ;")
    assert found(tokenizer, "abbc") == ([("a", ["a"])], [])
    tokens, warnings = found(tokenizer, "abbbbbc")
    assert not tokens and "max-context-length=3" in warnings[0]


def test_a_left_context_reaches_into_earlier_pieces():
    tokenizer = compiled("regex b LC({x} a^200) ;")
    assert [token.start for token in tokenizer.tokens(list("c" * 3000 + "x" + "a" * 200 + "b ab"))] == [3201]


def test_a_captured_text_is_matched_again_to_the_end_of_its_unit():
    script = "Define Name UppercaseAlpha LowercaseAlpha+ Capture(name) ;\nregex {Dr } Name | name ;"
    tokenizer = compiled(script)
    assert [token.text for token in tokenizer.tokens("Ada, Dr Ada, Bo, Ada")] == ["Dr Ada", "Ada"]
    assert not list(tokenizer.tokens("Ada"))


def test_only_global_flags_reach_into_a_call():
    called = 'Define Tested "@R.F.v@" a ;\n'
    assert found(compiled(called + 'regex "@P.F.v@" Ins(Tested) ;'), "a")[0] == []
    assert found(compiled(called + "regex [Ins(Tested)].with(F = v) ;"), "a")[0] == [("a", ["a"])]
