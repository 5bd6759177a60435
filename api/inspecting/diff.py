"""What changed between two builds."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from lexfst._net import Net, Results, as_net
from lexfst.runtime.nets import graph_ops, paths
from lexfst.runtime.nets.symbols import EPSILON, flags_in, visible
from lexfst.runtime.nets.transducer import harmonize, minimal
from lexfst.runtime.plumbing import limits

_MOST_CANDIDATES = 50_000


class Change(NamedTuple):
    analysis: str
    old: list[str]
    new: list[str]


def diff(old: Net, new: Net, *, limit: int = 20) -> Results[Change]:
    """The shortest analyses whose sets of forms differ; weights do not count. A note says if there may be more.

    Whether two transducers are equal cannot be decided in general. So each path that only one net has gives a
    candidate analysis, which is then looked down in both. That drops the candidates that differ only in alignment.
    """
    old, new = as_net(old), as_net(new)
    with limits.blaming("the difference between the nets"):
        candidates = _candidates(old, new)
    changes: dict[str, Change] = {}
    compared = 0
    with suppress(OverflowError):  # the search through the flags was given up
        for analysis in islice(candidates, _MOST_CANDIDATES + limit):
            compared += 1
            before, after = sorted(old.lookdown(analysis)), sorted(new.lookdown(analysis))
            if before != after and analysis not in changes:
                if len(changes) >= limit:
                    return Results(changes.values(), f"there are more changes than these {limit}")
                changes[analysis] = Change(analysis, before, after)
        if next(candidates, None) is None:
            return Results(changes.values())
    return Results(changes.values(), f"only the {compared} shortest candidates were compared")


def _candidates(old: Net, new: Net) -> Iterator[str]:
    """The analyses of the paths that only one of the nets has and whose flags succeed, shortest first."""
    table, graphs = harmonize(old._core.unweighted(), new._core.unweighted())
    one, other = map(minimal, graphs)
    apart = graph_ops.union([graph_ops.subtract(one, other), graph_ops.subtract(other, one)])
    analyses = apart.relabelled(lambda upper, _: [(upper, EPSILON)])
    texts = visible(table.names)
    return (paths.spell(path, texts)[0] for path, _ in paths.succeeding_paths(analyses, flags_in(table.names)))
