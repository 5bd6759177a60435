"""Taking a script's net apart again into the chain of nets that it was composed of.

    define Sounds Harmony .o. Voicing ;
    regex Lexicon .o. Sounds .o. %^ -> 0 ;     has the links Lexicon, Harmony, Voicing and `%^ -> 0`

A union of such chains, as in `regex Nouns | Verbs`, gives one chain for each.
"""

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from lexfst.frontends.regex.syntax import Insertion, Op, Operation, Regex, Symbol, first_token
from lexfst.frontends.tokens import Token
from lexfst.frontends.xfst.command_names import COMMANDS
from lexfst.frontends.xfst.expression_steps import BoundExpression, ExpressionSteps, Scope
from lexfst.frontends.xfst.plan import Step

_LONGEST_NAME = 28


class Link(NamedTuple):
    """One operand of a chain of `.o.`."""

    name: str  # of its definition, or else the start of its text
    token: Token
    step: Step
    flags_pass: bool = False  # whether flags pass through its composition with the links before it
    inverted: bool = False


def chains(top: Step, expressions: ExpressionSteps) -> list[list[Link]]:
    """The chains that the net of `top` is made of.

    A link that is no definition gets a new step, so carry out the plan before using the links' nets.
    """
    while top.keeps_words:
        top = top.inputs[0]
    expression: BoundExpression | None = top.expression
    if expression and isinstance(expression.tree, Operation) and expression.tree.op is Op.UNION:
        branches = [expression.scope.step_of(operand) for operand in expression.tree.operands]
        if all(branches) and any(branch and _is_chain(branch.expression) for branch in branches):
            return [chain for branch in branches if branch for chain in chains(branch, expressions)]
    return [list(_links(Link(_name_of(top), top.token, top), expressions))]


def _name_of(step: Step) -> str:
    """The name to show for a step, without the file and line that some steps have in their names."""
    if step.name.startswith(("expression ", "rule ", "command ")):
        return step.token.text if step.token.kind in COMMANDS else "the expression"
    return step.name.removeprefix("definition ").removeprefix("lexicon file ")


def _is_chain(expression: BoundExpression | None) -> bool:
    if expression is None or not isinstance(expression.tree, Operation):
        return False
    if expression.tree.op is not Op.INVERT:
        return expression.tree.op is Op.COMPOSE
    operand = expression.tree.operands[0]
    named = expression.scope.step_of(operand)
    return _is_chain(named.expression if named else BoundExpression(operand, expression.scope))


def _links(whole: Link, expressions: ExpressionSteps) -> Iterator[Link]:
    if not _is_chain(whole.step.expression):
        yield whole
        return
    tree, scope = whole.step.expression
    inverted = whole.inverted != (tree.op is Op.INVERT)
    for number, operand in enumerate(tree.operands[:: -1 if inverted else 1]):
        link = _link(operand, scope, expressions)
        if not scope.step_of(operand) and whole.step.token.kind == "NAME":
            link = link._replace(name=f"{whole.name}: {link.name}")
        flags_pass = whole.flags_pass or (number > 0 and scope.state.flags_pass)
        yield from _links(link._replace(flags_pass=flags_pass, inverted=inverted), expressions)


def _link(operand: Regex, scope: Scope, expressions: ExpressionSteps) -> Link:
    step = scope.step_of(operand)
    if step and isinstance(operand, Symbol):  # the operand of a command has no name of its own
        return Link(operand.token.text if operand.token.kind == "OPERAND" else _name_of(step), step.token, step)
    if step and isinstance(operand, Insertion):
        return Link(operand.file, operand.token, step)
    token = first_token(operand)
    before = token.source.text[max(0, token.offset - _LONGEST_NAME) : token.offset]
    text = before[len(before.rstrip("[ ")) :] + token.source.text[token.offset : token.offset + 4 * _LONGEST_NAME]
    for end in (".o.", ";", "\n"):
        text = text.partition(end)[0]
    name = textwrap.shorten(text, _LONGEST_NAME, placeholder=" ...")
    return Link(name, token, expressions.plan_in(operand, scope, f"expression {name}", token))
