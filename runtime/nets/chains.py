"""Composing a chain of nets."""

from collections.abc import Sequence

from lexfst.runtime.nets import operations
from lexfst.runtime.nets.transducer import Transducer


def compose_chain(nets: Sequence[Transducer], flag_is_epsilon: bool, hide_flags: bool) -> Transducer:
    """The composition of all the nets, not yet minimized."""
    result = nets[0]
    for net in nets[1:]:
        result = operations.product(result.minimized(), net, flag_is_epsilon, hide_flags)
    return result
