"""The cross product, `A .x. B` or `A:B`, and what it does with flags."""

from collections.abc import Collection

from lexfst.frontends.regex.environment import Setting
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import alphabets, composition, graph_ops
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, UNKNOWN, flags_in
from lexfst.runtime.nets.transducer import Transducer

_SLOT = graph_ops.SCRATCH  # a middle symbol: a:b is made as a:SLOT .o. SLOT:b


def cross(upper: Transducer, lower: Transducer, setting: Setting, of_symbols: bool) -> Transducer:
    """`of_symbols` is true for a pair such as `a:?`, which stays one label even under `flag-is-epsilon`."""
    notation = setting.notation
    passes_flags = notation.crosses_by_composition and setting.passes_flags and not of_symbols
    hide_flags = passes_flags or (notation.hides_flags and not notation.pairing_sees_flags)
    table, (above, below) = alphabets.aligned([upper, lower], hide_flags)
    if passes_flags and (flags := flags_in(table.names)):
        reading, writing = _into_slots(above, flags), graph_ops.invert(_into_slots(below, flags))
        return alphabets.finished(table, composition.compose(reading, writing, flags))
    return alphabets.finished(table, composition.cross(above, below))


def _into_slots(language: Graph, flags: Collection[int]) -> Graph:
    """Map each symbol to a slot, and add any number of `0:SLOT` to pad the shorter side.

    A flag is mapped to itself. It passes through the composition, and so ends up on both sides of the cross
    product.
    """
    slots = language.relabelled(lambda x, _: [(x, x) if x in flags else (UNKNOWN if x == IDENTITY else x, _SLOT)])
    return graph_ops.concat([slots, graph_ops.any_string([(EPSILON, _SLOT)])])
