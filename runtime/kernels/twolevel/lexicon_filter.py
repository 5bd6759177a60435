"""Walking a lexicon through the levels of a cascade, to learn which of its arcs can spell a word.

A *level* is a set of two-level rules, or a net to compose with. A *point* of the walk is a state of the lexicon, a
position in the word, and a state of each level. A *link* is a step from one point to another.

For the word `kitabı`, the lexicon's arc p:B is followed with the pair B:b, and not with B:p. The arc +Acc:^ leaves
the position as it is. The walk marks the arcs that lie between the start and an end, and builds nothing else.

A walk can also accept any word (`explore`). Sample words are then drawn at random along its links.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.structs import Arc, check_growth, mix
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import Interner, PairMap
    from lexfst.runtime.kernels.lookup.flag_settings import FlagSettings
    from lexfst.runtime.kernels.twolevel.rule_tables import RuleTables

_UNKNOWN = cython.declare(cython.int, 1)
_IDENTITY = cython.declare(cython.int, 2)
_REMEMBERED = cython.declare(cython.size_t, 1 << 20)  # states of rules that a level keeps between words
_LONGEST_DETOUR = cython.declare(cython.int, 24)  # of a path that is drawn, in links
_DETOUR_ODDS = cython.declare(cython.int, 3)  # at one point in so many, such a path may leave the shortest way
# The parts of a point. After them, each level has the state of its graph and the configuration of its rules.
_STATE = cython.declare(cython.int, 0)
_POSITION = cython.declare(cython.int, 1)
_LEVELS = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class Level:
    """One level of a cascade: a graph, and the rules that restrict its paths.

    An arc of the graph reads a symbol on its upper side, and has the number of a *move* on its lower side. Move n
    writes the symbol `outputs[n]`. The rules read the feasible pair `pairs[n]`, unless that is -1. They are given
    as for `RuleTables`, and a *configuration* is one state of each.
    """

    graph: Graph
    outputs: vector[cython.int]
    pairs: vector[cython.int]
    first: PairMap  # (state, symbol) -> an arc
    further: vector[cython.int]  # for each arc, another of that state and symbol, or -1
    rules: RuleTables
    scratch: vector[cython.int]
    configurations: Interner
    known: PairMap  # (configuration, pair) -> the next configuration plus one

    def __init__(
        self,
        graph: Graph,
        outputs: Sequence[int],
        pairs: Sequence[int],
        rules: Sequence[tuple[Graph, Sequence[int]]],
    ) -> None:
        if len(pairs) != len(outputs) or any(move >= len(outputs) for _, move in graph.labels()):
            raise ValueError("a move has no output or no pair")
        self.graph = graph
        self.outputs = outputs
        self.pairs = pairs
        self.first = PairMap()
        self.further.assign(graph.arcs.size(), -1)
        state: cython.int
        at: cython.int
        for state in range(graph.states):
            for at in range(graph.first[state], graph.first[state + 1]):
                head: cython.int = self.first.setdefault(state, graph.arcs[at].upper, at)
                if head != at:
                    self.further[at] = self.further[head]
                    self.further[head] = at
        pair_count = len(rules[0][1]) if rules else 0
        if rules and max(pairs, default=-1) >= pair_count:
            raise ValueError("a rule needs a label for each pair")
        self.rules = RuleTables(rules, pair_count)
        self.forget()

    @cython.cfunc
    def forget(self) -> cython.bint:
        """Keep only configuration 0, in which each rule is at its start."""
        self.scratch = self.rules.starts
        self.known = PairMap()
        self.configurations = Interner()
        self.configurations.intern(cython.address(self.scratch))
        return True

    @cython.cfunc
    def after(self, configuration: cython.int, shown: cython.int) -> cython.int:
        """The configuration after a pair, or -1 if some rule rejects it."""
        if shown < 0:
            return configuration
        found: cython.int = self.known.get(configuration, shown)
        if found < 0:
            found = self.known.setdefault(configuration, shown, self.step(configuration, shown) + 1)
        return found - 1

    @cython.cfunc
    def step(self, configuration: cython.int, shown: cython.int) -> cython.int:
        states: cython.size_t = self.configurations.starts[configuration]
        rule: cython.int
        for rule in range(self.rules.count):
            label: cython.int = self.rules.columns[shown * self.rules.count + rule]
            self.scratch[rule] = self.rules.table[self.configurations.pool[states + rule] + label]
            if self.scratch[rule] < 0:
                return -1
        return self.configurations.intern(cython.address(self.scratch))

    @cython.cfunc
    def may_end(self, state: cython.int, configuration: cython.int) -> cython.bint:
        if self.graph.finals[state] == INFINITY:
            return False
        states: cython.size_t = self.configurations.starts[configuration]
        rule: cython.int
        for rule in range(self.rules.count):  # noqa: SIM110
            if not self.rules.table[self.configurations.pool[states + rule]]:
                return False
        return True


@cython.final
@cython.cclass
class LexiconFilter:
    """The lexicon's upper or lower side, sent through the levels. `spellings` has the text of each label."""

    lexicon: Graph
    reads_upper: cython.bint
    levels: list[Level]
    depth: cython.int
    spellings: vector[string]
    marked: vector[cython.char]  # for each arc of the lexicon
    # One walk:
    word: string
    any_word: cython.bint
    points: Interner
    point: vector[cython.int]  # the one that is being reached
    links: vector[Arc]  # from point `upper` to point `target`, by the lexicon's arc `lower` or by -1 for none
    link: Arc  # the one that is being made
    first_links: vector[cython.int]  # those from point p are links[first_links[p]:first_links[p + 1]]
    ends: vector[cython.int]
    distances: vector[cython.int]  # for each point, the number of links on its shortest way to an end, or -1
    # Drawing paths:
    flags: FlagSettings
    flag_numbers: vector[cython.int]  # for each label; -1 if it is no flag
    random_state: uint64_t
    path: vector[Arc]

    def __init__(
        self, lexicon: Graph, reads_upper: cython.bint, levels: Sequence[Level], spellings: Sequence[str]
    ) -> None:
        self.lexicon = lexicon
        self.reads_upper = reads_upper
        self.levels = list(levels)
        self.depth = len(levels)
        self.spellings = [text.encode() for text in spellings]
        self.marked.assign(lexicon.arcs.size(), 0)
        written = [max(labels) for labels in lexicon.labels()]
        level: Level
        for level in levels:
            written += list(level.outputs)
        if max(written, default=0) >= len(spellings):
            raise ValueError("a label has no spelling")

    @cython.cfunc
    @cython.exceptval(check=False)
    def position_after(self, symbol: cython.int) -> cython.int:
        """The position after the symbol, or -1 if the word does not go on with it. `?` is any character."""
        position: cython.int = self.point[_POSITION]
        size: cython.int = self.word.size()
        if self.any_word or symbol == 0:
            return position
        if symbol == _UNKNOWN or symbol == _IDENTITY:  # noqa: SIM109
            position += 1
            while position < size and self.word[position] & 0xC0 == 0x80:
                position += 1
            return position if position <= size else -1
        length: cython.int = self.spellings[symbol].size()
        if length and (position + length > size or self.word[position] != self.spellings[symbol][0]):
            return -1
        return position + length if self.word.compare(position, length, self.spellings[symbol]) == 0 else -1

    @cython.cfunc
    def send(self, symbol: cython.int, number: cython.int) -> cython.bint:
        """Hand a symbol to the level of that number, or after the last to the word, and note where that leads."""
        if symbol and number < self.depth:
            return self.move(_UNKNOWN if symbol == _IDENTITY else symbol, number)
        before: cython.int = self.point[_POSITION]
        self.point[_POSITION] = self.position_after(symbol)
        if self.point[_POSITION] >= 0:
            self.link.target = self.points.intern(cython.address(self.point))
            self.links.push_back(self.link)
        self.point[_POSITION] = before
        return True

    @cython.cfunc
    def move(self, symbol: cython.int, number: cython.int) -> cython.bint:
        """Each move of one level on a symbol. On epsilon these are its insertions and the word's edges."""
        level: Level = self.levels[number]
        place: cython.int = _LEVELS + 2 * number
        state: cython.int = self.point[place]
        configuration: cython.int = self.point[place + 1]
        is_last: cython.bint = number + 1 == self.depth
        # With no word to match, the last level's output does not matter. So a move is skipped if it leads to the
        # same state and configuration as the move before, or if it is an insertion that changes neither.
        reached: cython.int = -1 if symbol else state
        settled: cython.int = configuration
        at: cython.int = level.first.get(state, symbol)
        while at >= 0:
            arc: Arc = level.graph.arcs[at]
            at = level.further[at]
            if is_last and self.position_after(level.outputs[arc.lower]) < 0:
                continue
            after: cython.int = level.after(configuration, level.pairs[arc.lower])
            if after >= 0 and not (is_last and self.any_word and arc.target == reached and after == settled):
                self.point[place] = reached = arc.target
                self.point[place + 1] = settled = after
                self.send(level.outputs[arc.lower], number + 1)
        self.point[place] = state
        self.point[place + 1] = configuration
        return True

    @cython.cfunc
    def is_end(self) -> cython.bint:
        if self.lexicon.finals[self.point[_STATE]] == INFINITY:
            return False
        number: cython.int
        for number in range(self.depth):
            level: Level = self.levels[number]
            if not level.may_end(self.point[_LEVELS + 2 * number], self.point[_LEVELS + 2 * number + 1]):
                return False
        return self.any_word or self.point[_POSITION] == cython.cast(cython.int, self.word.size())

    @cython.cfunc
    def expand(self, source: cython.int) -> cython.bint:
        at: cython.int
        for at in range(_LEVELS + 2 * self.depth):
            self.point[at] = self.points.pool[self.points.starts[source] + at]
        if self.is_end():
            self.ends.push_back(source)
        self.link = Arc(source, -1, 0, 0)
        for at in range(self.depth):
            self.move(0, at)
        state: cython.int = self.point[_STATE]
        for at in range(self.lexicon.first[state], self.lexicon.first[state + 1]):
            arc: Arc = self.lexicon.arcs[at]
            self.link.lower = at
            self.point[_STATE] = arc.target
            self.send(arc.upper if self.reads_upper else arc.lower, 0)
        self.first_links.push_back(self.links.size())
        return True

    @cython.cfunc
    def walk(self, most: cython.size_t) -> cython.bint:
        """Walk breadth first, until there are `most` links. Returns whether every point was expanded."""
        self.point.assign(_LEVELS, 0)
        self.point[_STATE] = self.lexicon.start
        level: Level
        for level in self.levels:
            if level.configurations.pool.size() + level.known.size > _REMEMBERED:
                level.forget()
            self.point.push_back(level.graph.start)
            self.point.push_back(0)
        self.points = Interner()
        self.points.intern(cython.address(self.point))
        self.links.clear()
        self.first_links.assign(1, 0)
        self.ends.clear()
        done: cython.int = 0
        while done < self.points.size and self.links.size() < most:
            check_growth(0, 0, 1)
            self.expand(done)
            done += 1
        self.first_links.resize(self.points.size + 1, self.links.size())
        self.measure()
        return done == self.points.size

    @cython.cfunc
    def measure(self) -> cython.bint:
        """Fill `distances`, from the ends backwards."""
        latest = cython.declare(vector[cython.int])  # a linked list of the links into each point
        earlier = cython.declare(vector[cython.int])
        latest.assign(self.points.size, -1)
        at: cython.int
        for at in range(cython.cast(cython.int, self.links.size())):
            earlier.push_back(latest[self.links[at].target])
            latest[self.links[at].target] = at
        self.distances.assign(self.points.size, -1)
        queue: vector[cython.int] = self.ends
        for at in self.ends:
            self.distances[at] = 0
        done: cython.size_t = 0
        while done < queue.size():
            at = latest[queue[done]]
            while at >= 0:
                source: cython.int = self.links[at].upper
                if self.distances[source] < 0:
                    self.distances[source] = self.distances[queue[done]] + 1
                    queue.push_back(source)
                at = earlier[at]
            done += 1
        return True

    def mark(self, word: str, most: cython.size_t) -> bool:
        """Mark the arcs that can spell the word, however it is cut into symbols and whatever the flags do.

        False if that takes more than `most` steps.
        """
        self.word = word.encode("utf-8", "surrogatepass")
        self.any_word = False
        is_whole: cython.bint = self.walk(most)
        link: Arc
        for link in self.links:
            if link.lower >= 0 and self.distances[link.target] >= 0:
                self.marked[link.lower] = True
        return bool(is_whole)

    def take_marked(self) -> Graph:
        """The lexicon with only its marked arcs. The marks are removed."""
        numbers: PairMap = PairMap()
        queue = cython.declare(vector[cython.int], [self.lexicon.start])
        numbers.setdefault(self.lexicon.start, 0, 0)
        part: Graph = Graph()
        part.clear()
        at: cython.int
        while part.finals.size() < queue.size():
            state: cython.int = queue[part.finals.size()]
            for at in range(self.lexicon.first[state], self.lexicon.first[state + 1]):
                if self.marked[at]:
                    arc: Arc = self.lexicon.arcs[at]
                    if numbers.get(arc.target, 0) < 0:
                        queue.push_back(arc.target)
                    arc.target = numbers.setdefault(arc.target, 0, numbers.size)
                    part.arcs.push_back(arc)
            part.close_state(self.lexicon.finals[state])
        self.marked.assign(self.marked.size(), 0)
        return part

    def explore(self, most: cython.size_t) -> bool:
        """Find the ways of all words, whatever the flags do. False if it had to stop, after `most` steps."""
        self.any_word = True
        return bool(self.walk(most))

    def reached_end(self) -> bool:
        """Whether the latest walk reached an end."""
        return not self.ends.empty()

    def draw_paths(
        self, flags: Mapping[int, tuple[str, str, str]], count: cython.int, tries: cython.int
    ) -> list[list[tuple[int, int]]]:
        """Up to `count` short paths of the lexicon whose flags succeed, drawn at random along the latest walk."""
        self.flags = FlagSettings(flags.values())
        numbers = {label: number for number, label in enumerate(flags)}
        self.flag_numbers = [numbers.get(label, -1) for label in range(self.spellings.size())]
        self.random_state = 1
        found: set[Sequence[tuple[int, int]]] = set()
        attempt: cython.int
        for attempt in range(tries if self.reached_end() else 0):
            check_growth(0, 0, 1)
            if len(found) < count and self.draw_path(attempt % _LONGEST_DETOUR):
                found.add(tuple([(arc.upper, arc.lower) for arc in self.path]))
        return [path for _, path in sorted([(len(path), list(path)) for path in found])]

    @cython.cfunc
    def one_in(self, count: cython.int) -> cython.bint:
        self.random_state = mix(self.random_state, 0)
        return bool(self.random_state % count == 0)

    @cython.cfunc
    def draw_path(self, slack: cython.int) -> cython.bint:
        """Fill `path` with a way to an end at most `slack` links longer than the shortest. False if stuck."""
        self.path.clear()
        here: cython.int = 0
        setting: cython.int = 0
        while True:
            may_detour: cython.bint = self.one_in(_DETOUR_ODDS)
            if self.distances[here] == 0 and not may_detour:
                return True
            at: cython.int = self.choose(here, setting, slack if may_detour else 0)
            at = self.choose(here, setting, slack) if at < 0 else at
            if at < 0:
                return bool(self.distances[here] == 0)
            link: Arc = self.links[at]
            slack -= self.distances[link.target] + 1 - self.distances[here]
            setting, here = self.setting_after(link, setting), link.target
            if link.lower >= 0:
                self.path.push_back(self.lexicon.arcs[link.lower])

    @cython.cfunc
    def choose(self, here: cython.int, setting: cython.int, slack: cython.int) -> cython.int:
        """Any link from a point whose flag succeeds and whose detour is within the slack; -1 if there is none."""
        chosen: cython.int = -1
        options: cython.int = 0
        at: cython.int
        for at in range(self.first_links[here], self.first_links[here + 1]):
            link: Arc = self.links[at]
            is_near: cython.bint = 0 <= self.distances[link.target] < self.distances[here] + slack
            if is_near and self.setting_after(link, setting) >= 0:
                options += 1
                chosen = at if self.one_in(options) else chosen
        return chosen

    @cython.cfunc
    def setting_after(self, link: Arc, setting: cython.int) -> cython.int:
        flag: cython.int = self.flag_numbers[self.lexicon.arcs[link.lower].upper] if link.lower >= 0 else -1
        return setting if flag < 0 else self.flags.after(setting, flag)
