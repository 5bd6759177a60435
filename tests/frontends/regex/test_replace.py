"""Replace rules and restriction, held to brute force and to foma."""

import random
import re

import pytest
from helpers import answers, lines, needs, seeds, sh, words, write
from replace_model import HALVES, MATCHES, random_rules, rewrite, written

import lexfst

WORDS = [*words("ab", 3), "z", "azb", "zab", "bxa", "abab"]
ON_THE_INPUT = ("||", "//")  # a directed arrow has no meaning for a right context on the output


def outputs(expression, inputs=WORDS, **options):
    net = lexfst.compile_regex(expression, cache=False, **options)
    return {word: set(net.lookdown(word)) for word in inputs}


@pytest.mark.parametrize("seed", seeds(80))
def test_undirected_rules_follow_the_model(seed):
    rules = random_rules(random.Random(seed), ["->", "->", "(->)"])
    assert outputs(written(rules)) == {word: rewrite(rules, word) for word in WORDS}, written(rules)


@pytest.mark.parametrize("seed", seeds(50))
def test_directed_rules_follow_the_model(seed):
    rng = random.Random(seed)
    rules = random_rules(rng, [rng.choice(["@->", "@>"])], ON_THE_INPUT)
    assert outputs(written(rules)) == {word: rewrite(rules, word) for word in WORDS}, written(rules)


@pytest.mark.parametrize("seed", seeds(20))
def test_directed_and_undirected_rules_in_parallel_follow_the_model(seed):
    rules = random_rules(random.Random(seed), ["->", "(->)", "@->", "@>"], ON_THE_INPUT)
    assert outputs(written(rules)) == {word: rewrite(rules, word) for word in WORDS}, written(rules)


def test_an_undotted_empty_match_is_taken_any_number_of_times():
    assert outputs("[0 -> x || a _] .o. ?^<4", ["a", "b"]) == {"a": {"a", "ax", "axx"}, "b": {"b"}}
    assert outputs("[b* @-> x] .o. ?^<3", ["bb"]) == {"bb": {"x", "xx"}}


def test_a_right_context_on_the_output_lets_a_directed_rule_apply():
    assert outputs("a+ @> x \\\\ _ b", ["aab"]) == {"aab": {"xb"}}
    assert outputs("a+ @-> b \\\\ _ b", ["aab", "aa"]) == {"aab": {"bb"}, "aa": {"aa"}}


@pytest.mark.parametrize("seed", seeds(30))
def test_rules_from_the_right_are_mirror_images(seed):
    rng = random.Random(seed)
    match, left, right = rng.choice(list(MATCHES)), *(f"[{half}]" for half in rng.choices(list(HALVES), k=2))
    arrow, mirrored = rng.choice([("->@", "@->"), (">@", "@>")])
    mark, other = rng.choice([("||", "||"), ("\\\\", "//")])
    expected = outputs(f"[ [{match}].r {mirrored} y ... x {other} {right}.r _ {left}.r ].r")
    assert outputs(f"{match} {arrow} x ... y {mark} {left} _ {right}") == expected


@pytest.mark.parametrize("seed", seeds(30))
def test_a_left_arrow_is_the_inverse(seed):
    rng = random.Random(seed)
    match, (left, right) = rng.choice([*MATCHES, "[..]"]), rng.choices(list(HALVES), k=2)
    arrow, inverse = rng.choice([("->", "<-"), ("(->)", "(<-)"), ("@->", "<-@"), ("->@", "@<-")])
    context = f"{rng.choice(ON_THE_INPUT)} {left} _ {right}"
    assert outputs(f"[x a {inverse} {match} {context}].i") == outputs(f"{match} {arrow} x a {context}")


@pytest.mark.parametrize("seed", seeds(40))
def test_restriction_follows_its_definition(seed):
    rng = random.Random(seed)
    centre, contexts = rng.choice(list(MATCHES)), [rng.choices(list(HALVES), k=2) for _ in range(rng.randint(1, 3))]

    def allowed(word):
        return all(
            any(
                re.search(f"(?:{HALVES[left]})$", f"#{word[:start]}") and re.match(HALVES[right], f"{word[end:]}#")
                for left, right in contexts
            )
            for start in range(len(word))
            for end in range(start + 1, len(word) + 1)
            if re.fullmatch(MATCHES[centre], word[start:end])
        )

    expression = f"{centre} => " + " , ".join(f"{left} _ {right}" for left, right in contexts)
    assert outputs(expression) == {word: {word} if allowed(word) else set() for word in WORDS}, expression


@pytest.mark.parametrize("seed", seeds(15))
def test_both_engines_give_a_rule_the_same_bytes(seed):
    rng = random.Random(seed)
    expression = " .o. ".join(written(random_rules(rng, ["->", "(->)", "@->"], ON_THE_INPUT)) for _ in range(2))
    for engine in ("kernels", "openfst"):
        lexfst.compile_regex(expression, engine=engine).save(engine)
    sh("cmp kernels openfst")


@needs("foma", "flookup")
def test_single_rules_agree_with_foma():
    """foma has faults in parallel rules, dotted brackets and rules that write what they read, so none is here."""
    rng, inputs = random.Random(14), WORDS[1:]
    expressions = []
    for _ in seeds(60):
        arrow = rng.choice(["->", "(->)", "@->", "@>"])
        mark = rng.choice(ON_THE_INPUT if "@" in arrow else [*ON_THE_INPUT, "\\\\"])
        left, right = rng.choices(list(HALVES), k=2)
        result = rng.choice(["x", "0", "[x | y y]", "x ... y"])
        expressions.append(f"{rng.choice(list(MATCHES))} {arrow} {result} {mark} {left} _ {right}")
    write("script", "".join(f"regex {text};\nsave stack {n}.foma\nclear\n" for n, text in enumerate(expressions)))
    sh("foma -q -f script")
    for number, expression in enumerate(expressions):
        assert outputs(expression, inputs) == answers(sh(f"flookup -i {number}.foma", lines(inputs)).stdout), (
            expression
        )
