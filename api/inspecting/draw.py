"""The drawing functions."""

from collections import Counter
from collections.abc import Sequence
from typing import Unpack

from lexfst._compiled import MOST_NODES
from lexfst._net import Net, as_net
from lexfst._rule_set import RuleSet
from lexfst.building.job import Job, Options, Text, listed
from lexfst.compat.dot import draw_classes
from lexfst.frontends.lexc.parser import parse_lexc
from lexfst.frontends.lexc.syntax import WORD_END
from lexfst.runtime.plumbing.diagnostics import error


def draw(
    subject: Net | RuleSet, rule: str | int | None = None, *, format: str = "dot", max_nodes: int = MOST_NODES
) -> bytes:
    """A net, or one rule of a rule set, as DOT, SVG, PNG or PDF. One too large to read is refused."""
    subject = subject if isinstance(subject, RuleSet) else as_net(subject)
    if rule is not None and isinstance(subject, Net):
        raise error("a net has no rules to choose from", hint="Draw the rule from its grammar or rule set.")
    return subject._drawing(format, max_nodes, rule)


def draw_lexicons(
    lexc: Text | Sequence[Text], *, format: str = "dot", max_nodes: int = MOST_NODES, **options: Unpack[Options]
) -> bytes:
    """The graph of continuation classes; an edge is labelled with its number of entries."""
    job = Job(options, next(iter(listed(lexc)), None))
    description, _ = job.run(
        lambda: parse_lexc([job.input(x, "<lexc>").source() for x in listed(lexc)], job.dialect, job.session)
    )
    links = Counter(
        (section.name, entry.continuation) for section in description.sections for entry in section.entries
    )
    defined = [section.name for section in description.sections]
    return draw_classes(defined, links, WORD_END, format, max_nodes)
