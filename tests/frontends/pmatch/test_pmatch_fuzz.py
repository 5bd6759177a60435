"""Mutated scripts and damaged archives must end in success or in a diagnostic with a place."""

import io
import random
import re

import pytest
from helpers import failure, seeds

import lexfst
from lexfst import support, tools

SCRIPT = r"""set max-context-length 20
DefIns Number "0-9"+ ({.} Num^{1,3}) ;
list Vowel {aeiou} ;
Define Wrap(l, x) l x::1.5 Interpolate({,}, x, x) ;
Define Name OptCap([Alpha - Vowel]+, U) Capture(seen) NLC(# | Number) ; 2
Define Tail [a -> b || c _ ] .o. [$[Lst({bc})] | \Punct | Exc({x})]^2 ;
Define Both Uncompose(Tail, Name, Tail) OR(RC(Whitespace), NRC(seen)) EndTag("a b") ;
regex [Wrap({(}, Number)].t(T) | Name 0:"@PMATCH_INPUT_MARK@" seen | [Both].with(F = v) | Explode(ab, "c") ;
"""
PIECES = [
    *'%\\"<>[](){};:!#$^~?*+|&-/_=.,0@` \n\0é',
    "::",
    "Ins(",
    "LC(",
    "TOP",
    "Define ",
    "->",
    "...",
    "@bin",
    ".r",
]
TEXT = b"(1.51,1 Bcd Bcd ca ab\xff\n\nabc"


def run_all(archive):
    for output in (
        lambda given, **options: tools.tokenize(given, [TEXT], layout="giella-cg", unmatched=True, **options),
        lambda given, **options: tools.pmatch(given, [TEXT], **options),
    ):
        list(output(support.Input("archive", archive), report=lambda _: None))


def saved(tokenizer):
    stream = io.BytesIO()
    tokenizer.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize("seed", seeds(6))
def test_mutated_scripts(seed):
    rng, compiled = random.Random(seed), 0
    for _ in range(60):
        pieces = re.findall(r"\w+\(?|\W", SCRIPT)
        for _ in range(rng.choice([1, 1, 2, 4])):
            at = rng.randrange(len(pieces))
            pieces[at : at + rng.randrange(2)] = rng.choice([[], [rng.choice(PIECES)], [rng.choice(pieces)]])
        try:
            with lexfst.limits(states=20_000):
                run_all(saved(lexfst.compile_pmatch("".join(pieces))))
            compiled += 1
        except lexfst.LexfstError as caught:
            assert caught.place, "".join(pieces)
    assert 0 < compiled < 60


@pytest.mark.parametrize("seed", seeds(6))
def test_damaged_archives(seed):
    rng, whole = random.Random(seed), saved(lexfst.compile_pmatch(SCRIPT))
    refused = 0
    for _ in range(100):
        data = bytearray(whole)
        for _ in range(rng.choice([1, 2, 20])):
            at = rng.randrange(rng.choice([400, len(data)]))
            data[at : at + 1] = [rng.choice([0, 1, 2, 0x80, 0xFF, rng.randrange(256)])]
        try:
            with lexfst.limits(states=20_000):
                run_all(bytes(data))
        except lexfst.LexfstError as caught:
            refused += 1
            assert caught.place
    assert 0 < refused < 100


def test_an_archive_that_is_cut_short_anywhere_is_an_error():
    whole = saved(lexfst.compile_pmatch("Define A a ;\nregex Ins(A) ;"))
    for size in range(len(whole)):
        assert failure(lexfst.load_tokenizer, whole[:size]).place


def test_an_archive_is_not_taken_for_nets():
    whole = saved(lexfst.compile_pmatch("Define A {abc} ;\nregex Ins(A) ;"))
    assert "pmatch archive" in str(failure(lexfst.load, whole))
