"""Intersecting composition: a lexicon under a system of rules, without ever intersecting the rules.

    lexicon   kitap+N+Acc : kitaB^I        its lower side is the rules' lexical side
    rules     k i t a B:b ^:0 I:ı          the strings of pairs that every rule accepts
    result    kitap+N+Acc : kitabı

`realizations.py` lists what each symbol may become, and `routes.py` strikes out what some rule rejects.
"""

from typing import NamedTuple

from lexfst.runtime.nets.symbols import EDGE, UNKNOWN, SymbolTable
from lexfst.runtime.nets.transducer import Transducer, minimal, settle_unknowns
from lexfst.runtime.twolevel.pair_languages import skipping_zeros
from lexfst.runtime.twolevel.realizations import choices_for
from lexfst.runtime.twolevel.routes import Routes
from lexfst.runtime.twolevel.rules import RuleSystem


class Unminimized(NamedTuple):
    """The result before it is trimmed and minimized. `route` describes how it was made, as in "from the left"."""

    net: Transducer
    route: str


def compose_intersect(lexicon: Transducer, system: RuleSystem) -> Transducer:
    """The minimal net that maps the lexicon's upper side to what the rules make of its lower side."""
    return compose_unminimized(lexicon, system).net.minimized()


def compose_unminimized(lexicon: Transducer, system: RuleSystem) -> Unminimized:
    """Like `compose_intersect`, but the result is not yet trimmed or minimized."""
    system = skipping_zeros(system)
    table = SymbolTable([*lexicon.symbols, *(name for name in system.symbols if name != EDGE)])
    has_unknowns = lexicon.has_unknowns()
    words = lexicon.over(table) if has_unknowns else lexicon.graph
    if words.is_weighted() and not words.is_deterministic():
        words = minimal(words)  # so that every route finds the weights on the same arcs
    choices = choices_for(system, table)
    graph, route = Routes(words, system, choices).best()
    if has_unknowns or any(choice.output == UNKNOWN for row in choices.rows() for choice in row or ()):
        graph = graph.relabelled(settle_unknowns)
    return Unminimized(Transducer(tuple(table.names), graph), route)
