"""Replace rules and restrictions whose parts have been compiled."""

from enum import Enum
from typing import NamedTuple

from lexfst.runtime.nets import graph_ops, net_ops
from lexfst.runtime.nets.alphabets import BOUNDARY
from lexfst.runtime.nets.transducer import Transducer


class Match(Enum):
    """Which of the matches that start at one place an arrow takes."""

    ANY = "any"
    LONGEST = "longest"
    SHORTEST = "shortest"


class Arrow(NamedTuple):
    optional: bool
    inverse: bool  # it points left only
    both_ways: bool
    match: Match
    from_right: bool

    @staticmethod
    def spelt(text: str) -> "Arrow":
        """Read an arrow such as `(->)` or `@->`.

        `@` makes an arrow *directed*. At the tail, as in `@->`, it takes matches from the left. At the head, as in
        `->@`, it takes them from the right.
        """
        bare = text.strip("()")
        inverse = ">" not in bare
        match = Match.ANY if "@" not in bare else Match.LONGEST if "-" in bare else Match.SHORTEST
        from_right = bare.startswith("@") if inverse else bare.endswith("@")
        return Arrow(bare != text, inverse, bare == "<->", match, from_right)


class Mapping(NamedTuple):
    """One arrow with its sides. It has one of three forms:

        matched -> replacement
        matched -> before ... after     `markup` has the two marks
        matched ->                      *ready-made*: `matched` is itself the relation to apply, such as a:b

    `matched` is the side that the arrow comes from, so for `<-` it is the right-hand side.
    """

    arrow: Arrow
    matched: Transducer
    dotted: bool  # as in `[. A .] -> B`: an empty match is taken just once at each place
    replacement: Transducer | None = None
    markup: tuple[Transducer, Transducer] | None = None

    @property
    def is_ready_made(self) -> bool:
        return self.replacement is None and self.markup is None

    def needs_edge(self) -> bool:
        """Whether every string that it rewrites contains `.#.`. No word does, so it could never apply."""
        if BOUNDARY not in self.matched.symbols or self.is_ready_made:
            return False
        return net_ops.substitute_symbol(self.matched, BOUNDARY, []).graph.is_empty()

    def nets(self) -> list[Transducer]:
        return [self.matched, *([self.replacement] if self.replacement else self.markup or [])]


class Context(NamedTuple):
    left: Transducer
    right: Transducer

    def can_hold(self) -> bool:
        """Whether each half has a string in which `.#.` stands at the outer end or not at all."""
        return _can_match(self.left, is_left=True) and _can_match(self.right, is_left=False)


class Rule(NamedTuple):
    """Mappings that share their contexts. With no context they apply anywhere."""

    mappings: tuple[Mapping, ...]
    contexts: tuple[Context, ...]
    left_on_output: bool
    right_on_output: bool
    outputs: tuple[Context, ...] = ()  # after |||, what must hold on the output along with each of the contexts

    def nets(self) -> list[Transducer]:
        in_mappings = [net for mapping in self.mappings for net in mapping.nets()]
        return in_mappings + [half for context in self.contexts + self.outputs for half in context]

    def mirrored(self) -> "Rule":
        """The rule that does to reversed words what this one does to words."""
        reverse = net_ops.reverse
        mappings = [
            mapping._replace(
                matched=reverse(mapping.matched),
                replacement=mapping.replacement and reverse(mapping.replacement),
                markup=mapping.markup and (reverse(mapping.markup[1]), reverse(mapping.markup[0])),
            )
            for mapping in self.mappings
        ]
        contexts, outputs = (
            tuple(Context(reverse(right), reverse(left)) for left, right in side)
            for side in (self.contexts, self.outputs)
        )
        return Rule(tuple(mappings), contexts, self.right_on_output, self.left_on_output, outputs)


def _can_match(half: Transducer, is_left: bool) -> bool:
    if BOUNDARY not in half.symbols:
        return not half.graph.is_empty()
    edge = (half.symbols.index(BOUNDARY),) * 2
    parts = [graph_ops.pairs([edge, (0, 0)]), graph_ops.any_string(x for x in half.graph.labels() if x != edge)]
    return not graph_ops.intersect(half.graph, graph_ops.concat(parts if is_left else parts[::-1])).is_empty()
