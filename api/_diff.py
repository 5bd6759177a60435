"""What changed between two builds."""

from itertools import islice
from typing import NamedTuple

from lexfst._net import Net, Results
from lexfst.runtime.nets import algebra, paths
from lexfst.runtime.nets.flags import eliminate_flags
from lexfst.runtime.nets.symbols import visible
from lexfst.runtime.nets.transducer import Transducer, harmonize, minimal, unite
from lexfst.runtime.plumbing import limits

_MOST_CANDIDATES = 50_000


class Change(NamedTuple):
    analysis: str
    old: list[str]
    new: list[str]


def diff(old: Net, new: Net, *, limit: int = 20) -> Results[Change]:
    """The shortest analyses whose sets of forms differ; weights do not count. A note says if there may be more.

    Whether two transducers are equal cannot be decided in general. So the paths that only one net has give
    the candidates, and look-up weeds out those that differ in nothing but alignment.
    """
    with limits.blaming("the difference between the nets"):
        table, graphs = harmonize(old._core.unweighted(), new._core.unweighted())
        one, other = map(minimal, graphs)
        apart = [Transducer(tuple(table.names), algebra.subtract(*two)) for two in ((one, other), (other, one))]
        candidates = eliminate_flags(unite([net.side(lower=False) for net in apart]))
    texts = visible(candidates.symbols)
    remaining = paths.shortest_first(candidates.graph)
    changes: dict[str, Change] = {}
    for path, _ in islice(remaining, _MOST_CANDIDATES + limit):
        analysis = paths.spell(path, texts)[0]
        before, after = sorted(old.lookdown(analysis)), sorted(new.lookdown(analysis))
        if before != after:
            if len(changes) >= limit:
                return Results(changes.values(), f"there are more changes than these {limit}")
            changes[analysis] = Change(analysis, before, after)
    note = f"only the {_MOST_CANDIDATES} shortest candidates were compared" if next(remaining, None) else ""
    return Results(changes.values(), note)
