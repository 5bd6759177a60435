"""Resuming a long chain of compositions from the part of it that an edit has left alone.

    Lexicon .o. A .o. B .o. C .o. D     the first run stores, say, Lexicon .o. A .o. B
    the same, once D is edited          starts from that, and composes C and D

However a chain is bracketed, it gives the same paths, and so the same bytes. That does not hold with weights, which
may end up on other arcs. So a weighted chain is always composed whole.
"""

import time
from collections.abc import Callable, Sequence

from lexfst.frontends.session import Session
from lexfst.frontends.xfst.plan import Step, is_worth_storing
from lexfst.runtime.nets.transducer import Transducer

OnPrefix = Callable[[int, Transducer], None]  # takes a number of nets, and their composition
Compose = Callable[[Sequence[Transducer], OnPrefix], Transducer]

_WORTH_STORING = 0.05  # seconds of work since the last prefix that was stored


def compose_resuming(
    compose: Compose, session: Session, recipe: Sequence[object], links: Sequence[Step], *nets: Transducer
) -> Transducer:
    """Compose the nets, starting from the longest prefix that the cache has, and store further prefixes.

    `links` has the step of each net. `recipe` has all else that the composition depends on.
    """
    if any(net.graph.is_weighted() for net in nets):
        return compose(nets, lambda *_: None)

    def key(length: int) -> Sequence[object]:
        return "prefix", *recipe, *(link.key for link in links[:length])

    stored = (length for length in range(len(nets) - 1, 1, -1) if session.has(key(length)))
    resumable = ((length, net) for length in stored if (net := session.recall(key(length))))
    done, first = next(resumable, (1, nets[0]))
    latest = time.process_time()

    def on_prefix(length: int, net: Transducer) -> None:
        nonlocal latest
        length += done - 1
        seconds = time.process_time() - latest
        # An empty prefix is not stored, since the warning must name the link at which the chain became empty.
        if length == len(nets) or seconds < _WORTH_STORING or not net.graph.arc_count:
            return
        if not any(link.is_loaded for link in links[:length]) or is_worth_storing(net, seconds):
            session.remember(key(length), lambda: net)
            latest = time.process_time()

    return compose([first, *nets[done:]], on_prefix)
