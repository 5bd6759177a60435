"""The choice between OpenFst and the kernels that stand in for some of its operations.

    with engine.using_engine("openfst"):
        graph = minimal(graph)      # determinized and minimized by pynini, to the same bytes

A kernel is registered by `accelerated`, beside the pynini calls that define its result.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Generic, ParamSpec, TypeVar

from lexfst.runtime.kernels.algebra import (
    composition,
    determinization,
    intersection,
    minimization,
    renumbering,
    substitution,
)
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import openfst_engine
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import error

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

NAMES = ("kernels", "openfst")  # the default comes first
_UNMINIMIZED_GROWTH = 2
_current = ContextVar("engine", default=NAMES[0])


def current() -> str:
    return _current.get()


@contextmanager
def using_engine(name: str) -> Iterator[None]:
    """Use an engine for the length of a `with` block."""
    if name not in NAMES:
        raise error(f"there is no engine named '{name}'", hint=f"Choose {' or '.join(NAMES)}.")
    token = _current.set(name)
    try:
        yield
    finally:
        _current.reset(token)


def is_worth_minimizing(product: Graph, minimal_arcs: int) -> bool:
    """Whether to minimize a product that will only be composed again. The last minimal one had `minimal_arcs`.

    The kernel minimizes about as fast as it composes, but OpenFst takes five times as long, and so waits until
    the product has grown. Ask only if the chain has no weights, since the choice could move those.
    """
    return current() != "openfst" or product.arc_count > minimal_arcs * _UNMINIMIZED_GROWTH


class Operation(Generic[Arguments, Result]):
    """Something that the current engine does. The two results must have the same bytes once minimized."""

    def __init__(self, openfst: Callable[Arguments, Result], kernel: Callable[Arguments, Result]) -> None:
        self.openfst = openfst
        self.kernel = kernel

    def __call__(self, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        return (self.openfst if current() == "openfst" else self.kernel)(*arguments, **keywords)


def accelerated(
    *, openfst: Callable[Arguments, Result], kernel: Callable[Arguments, Result]
) -> Operation[Arguments, Result]:
    """benchmarks/kernels.py must show that some real build would be a tenth slower without the kernel."""
    return Operation(openfst, kernel)


def _determinize(graph: Graph) -> Graph:
    return determinization.determinize(graph, limits.current().states)


def _minimize(graph: Graph, uses_up: bool = False) -> Graph:
    deterministic = _determinize(graph)
    if uses_up and deterministic is not graph:
        graph.discard()
    return minimization.merge_equivalent_states(deterministic, uses_up or deterministic is not graph)


def _minimize_by_openfst(graph: Graph, uses_up: bool = False) -> Graph:
    return openfst_engine.minimize(graph)


def _compose(left: Graph, right: Graph, epsilons: openfst_engine.Epsilons) -> Graph:
    return composition.compose(left, right, limits.current().states, epsilons)


def _intersect(left: Graph, right: Graph) -> Graph:
    return intersection.intersect(left, right, limits.current().states)


def _subtract(left: Graph, right: Graph) -> Graph:
    return intersection.subtract(left, right, limits.current().states)


def _substitute(graph: Graph, marker: int, filler: Graph) -> Graph:
    return substitution.substitute(graph, marker, filler, limits.current().states)


# `graph_ops.py` says what these do, and prepares their operands.
determinize = accelerated(openfst=openfst_engine.minimize, kernel=_determinize)
minimize = accelerated(openfst=_minimize_by_openfst, kernel=_minimize)
reorder = accelerated(openfst=openfst_engine.reorder, kernel=renumbering.renumber)
compose = accelerated(openfst=openfst_engine.compose, kernel=_compose)
intersect = accelerated(openfst=openfst_engine.intersect, kernel=_intersect)
subtract = accelerated(openfst=openfst_engine.subtract, kernel=_subtract)
substitute = accelerated(openfst=openfst_engine.substitute, kernel=_substitute)
