"""Compiling a file of regular expressions, as hfst-regexp2fst does."""

from typing import Unpack

from lexfst.building.inputs import Text
from lexfst.building.job import Options
from lexfst.building.xfst_interpreter import XfstInterpreter
from lexfst.hfst.hfst_net import TROPICAL, HfstNet, stored_as
from lexfst.hfst.unary_operations import as_compiled
from lexfst.runtime.nets import net_ops
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import error


def regexp2fst(
    source: Text,
    back_end: str = TROPICAL,
    *,
    by_line: bool = True,
    disjunct: bool = False,
    xerox: bool = False,
    flag_is_epsilon: bool = False,
    encode_weights: bool = False,
    **options: Unpack[Options],
) -> list[HfstNet]:
    """hfst-regexp2fst: a net for each expression, or with `disjunct` one net for their union.

    An expression ends with its line, or with `by_line=False` at `;`. The warnings are attached to the first net.
    In a composition `?` matches flags with `xerox`, and always in the back end foma. `encode_weights` is as for
    `minimize`.
    """
    options.setdefault("dialect", "hfst")
    interpreter = XfstInterpreter(**options)
    variables = {"xerox-composition": xerox or back_end == "foma", "flag-is-epsilon": flag_is_epsilon}
    interpreter.run("".join(f"set {name} {'ON' if is_on else 'OFF'}\n" for name, is_on in variables.items()))
    warnings = interpreter.run_expressions(source, by_line=by_line)
    cores = [net._core for net in interpreter.stack]
    if not cores:
        raise error("there is no expression, only blanks and comments")
    if disjunct:
        with limits.blaming("the union of the expressions"):
            cores = [net_ops.union(cores)]
    cores = [as_compiled(core, back_end, encode_weights) for core in cores]
    return [
        stored_as(core._replace(name="xre(?)"), back_end, () if n else warnings) for n, core in enumerate(cores)
    ]
