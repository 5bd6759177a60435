"""The analyses that a lemma has: the lemma with each sequence of tags that the net allows round it.

The upper side is walked as a deterministic automaton, one tag at a time, so shorter analyses come first. Real
grammars go on without end, by derivation and compounding. So the walk never takes

    a further word           letters after a tag
    a circle of tags         a way back to a point that the analysis has passed

and unless it is asked to, it does not take

    a derivation or clitic   a tag with a name such as +Der/ly, or a second case or part of speech
"""

import fnmatch
import re
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import takewhile
from typing import NamedTuple

from lexfst.runtime.kernels.lookup.side_subsets import SideSubsets
from lexfst.runtime.nets.analysis_parts import CASES, bare, has_bracketed_tags, is_tag
from lexfst.runtime.nets.spelling import multichar, on_side
from lexfst.runtime.nets.symbols import IDENTITY, cut, flags_in
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits

_NOT_INFLECTION = re.compile(
    r"(?:Der|Ex|Cmp|Cmpnd|Foc|Clt|Clit|Qst|Err|PV|PN|Rdpl[SW]?|Guess|der|comp?d|err|foc|qst)(?![a-z]).*|[DR]B|Use/NG"
)
_PART_OF_SPEECH = re.compile(r"N|NN|Noun|V|Verb|A|ADJ|Adj|ADV|Adv")
_LONGEST_SPELT_TAG = 16  # characters
_WALKED_A_RESULT = 20  # beginnings of analyses that are tried, for each analysis that the limit `results` allows


class Analysis(NamedTuple):
    """With the tags that stand before its lemma, and those after."""

    text: str
    before: tuple[str, ...] = ()
    after: tuple[str, ...] = ()


@dataclass
class LemmaAnalyses:
    analyses: dict[str, Analysis] = field(default_factory=dict)  # by their text
    left_out: list[str] = field(default_factory=list)  # the tags of derivations and clitics that were not followed
    has_repeats: bool = False  # of a case, a part of speech or a circle of tags, which were not followed either
    has_further_words: bool = False
    is_cut: bool = False  # by the limit `results`


class _Beginning(NamedTuple):
    analysis: Analysis
    subsets: tuple[int, ...]  # since the start or the lemma, with the present one last
    has_lemma: bool

    def extended(self, tag: str, subset: int) -> "_Beginning":
        text, before, after = self.analysis
        tags = (before, (*after, tag)) if self.has_lemma else ((*before, tag), after)
        return _Beginning(Analysis(text + tag, *tags), (*self.subsets, subset), self.has_lemma)


class Paradigms:
    def __init__(self, net: Transducer) -> None:
        self._names = net.symbols
        self._long_symbols = multichar(on_side(net, lower=False))
        self._tags = set(filter(is_tag, self._long_symbols))
        # The characters that start a tag which is spelt out.
        self._openers = "<[" if has_bracketed_tags(self._tags) else "+" if self._tags else "<[+"
        flags, most = flags_in(net.symbols), limits.current().states
        self._side = SideSubsets(net.graph, flags, len(net.symbols), False, False, most)
        self._moves = cache(self._find_moves)
        self._tag_moves = cache(self._find_tag_moves)

    def analyses(self, lemma: str, pattern: str = "", derivations: bool = False) -> LemmaAnalyses:
        """`lemma` may end in tags. `pattern` is as for `Net.paradigm`."""
        symbols = cut(lemma, self._long_symbols)
        given_tags = tuple(symbol for symbol in symbols if symbol in self._tags)
        is_wanted = _pattern_test(pattern)
        before_lemma = self._leading_to(symbols)
        found, most = LemmaAnalyses(), limits.current().results
        waiting = deque([_Beginning(Analysis(""), (0,), False)] if 0 in before_lemma else [])
        for _ in range(most * _WALKED_A_RESULT):
            if not waiting or len(found.analyses) >= most:
                break
            analysis, subsets, has_lemma = beginning = waiting.popleft()
            is_final, moves = self._moves(subsets[-1])
            if not has_lemma and (after := self._after(subsets[-1], symbols)) is not None:
                waiting.append(
                    _Beginning(Analysis(analysis.text + lemma, analysis.before, given_tags), (after,), True)
                )
            if has_lemma and is_final and is_wanted(analysis.text):
                found.analyses.setdefault(analysis.text, analysis)
            if analysis.after and not found.has_further_words:
                found.has_further_words = any(x not in self._tags and x not in self._openers for x in moves)
            for tag, target in self._tag_moves(subsets[-1], has_lemma):
                if not has_lemma and target not in before_lemma:
                    continue
                if _is_derivation(tag) and not (derivations or tag in pattern):
                    found.left_out += [tag] * (tag not in found.left_out)
                elif target in subsets or (not derivations and _is_second_of_its_kind(tag, analysis.after)):
                    found.has_repeats = True
                else:
                    waiting.append(beginning.extended(tag, target))
        found.is_cut = bool(waiting)
        return found

    def _find_moves(self, subset: int) -> tuple[bool, dict[str, int]]:
        is_final, moves = self._side.moves_of(subset)
        return is_final, {self._names[label]: target for label, target in moves}

    def _after(self, subset: int, symbols: list[str]) -> int | None:
        for symbol in symbols:
            moves = self._moves(subset)[1]
            if (target := moves.get(symbol if symbol in self._names else self._names[IDENTITY])) is None:
                return None
            subset = target
        return subset

    def _leading_to(self, symbols: list[str]) -> set[int]:
        """The subsets that tags lead to from the start, and from which more tags or none lead to the lemma."""
        sources: dict[int, list[int]] = {0: []}
        reached = [0]
        for subset in reached:
            for _, target in self._tag_moves(subset, False) if len(reached) < limits.current().results else ():
                reached += [target] * (target not in sources)
                sources.setdefault(target, []).append(subset)
        useful = [subset for subset in reached if self._after(subset, symbols) is not None]
        found = set(useful)
        for subset in useful:
            useful += set(sources[subset]) - found
            found.update(sources[subset])
        return found

    def _find_tag_moves(self, subset: int, has_lemma: bool) -> list[tuple[str, int]]:
        moves = self._moves(subset)[1]
        found = [(name, target) for name, target in moves.items() if name in self._tags]
        for opener in self._openers if has_lemma else self._openers.replace("+", ""):
            found += self._spelt_tags(opener, moves[opener]) if opener in moves else ()
        return found

    def _spelt_tags(self, opener: str, start: int) -> Iterator[tuple[str, int]]:
        """The tags that are spelt character by character, as in a grammar that does not declare them."""
        closer = {"<": ">", "[": "]"}.get(opener)
        waiting = deque([(opener, start)])
        for _ in range(limits.current().results):
            if not waiting:
                return
            text, subset = waiting.popleft()
            is_final, moves = self._moves(subset)
            if closer in moves:
                yield text + closer, moves[closer]
            elif not closer and text != opener and (is_final or "+" in moves or not self._tags.isdisjoint(moves)):
                yield text, subset
            if len(text) < _LONGEST_SPELT_TAG:
                is_capital_due = text == "+" and self._tags  # there, + before a small letter joins two words
                waiting += [
                    (text + name, target)
                    for name, target in moves.items()
                    if (name.isalnum() or name in ("_/.:+-" if closer else "_/.-"))
                    and not (is_capital_due and name.islower())
                ]


@cache
def _is_derivation(tag: str) -> bool:
    return _NOT_INFLECTION.fullmatch(bare(tag)) is not None


@cache
def _kind(tag: str) -> str:
    return (
        "case" if bare(tag).lower() in CASES else "part of speech" if _PART_OF_SPEECH.fullmatch(bare(tag)) else ""
    )


def _is_second_of_its_kind(tag: str, earlier: tuple[str, ...]) -> bool:
    """A second case or part of speech is the sign of a derivation that has no tag of its own.

    Parts of speech in a row, before any other tag, only say what the lemma is.
    """
    if all(_kind(other) == "part of speech" for other in earlier):
        return False
    since_derivation = takewhile(lambda other: not _is_derivation(other), reversed(earlier))
    return bool(_kind(tag)) and _kind(tag) in map(_kind, since_derivation)


def _pattern_test(pattern: str) -> Callable[[str], object]:
    """A pattern that ends in a letter or digit must end where a tag does: +Sg does not find +Sg1."""
    escaped = pattern.replace("[", "[[]").replace("?", "[?]")
    ending = "[!0-9A-Za-z/_-]*" if pattern[-1:].isalnum() else "*"
    matches = re.compile(fnmatch.translate(f"*{escaped}{ending}")).match
    return lambda analysis: matches(f"{analysis} ")
