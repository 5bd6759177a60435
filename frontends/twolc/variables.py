"""Sets, and the values that a where clause gives to a rule's variables."""

from collections.abc import Mapping
from itertools import chain, product
from math import prod

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.tokens import Token
from lexfst.frontends.twolc.syntax import Block, Grammar, RuleSyntax, Variable
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import nearest

Sets = Mapping[str, list[str]]
Binding = dict[str, str]
"""A value for each variable of a where clause."""


def read_sets(grammar: Grammar) -> Sets:
    """Each set's members in order. A member that names an earlier set is replaced by the members of that set."""
    sets: dict[str, list[str]] = {}
    for name, members in grammar.sets:
        sets[name.text] = _expanded(members, sets, name)
    return sets


def _expanded(members: list[Token], sets: Sets, owner: Token) -> list[str]:
    lists = [sets.get(member.text, [member.text]) for member in members]
    if sum(map(len, lists)) > max(limits.current().expansion, len(members)):
        raise limits.refusal("expansion", f"the size of {owner.text}", owner.place())
    return list(chain.from_iterable(lists))


def bindings(rule: RuleSyntax, sets: Sets, dialect: Dialect) -> list[Binding]:
    """Each combination of values that the rule's where clause allows. Without a clause, one empty binding."""
    blocks = [(block, [_values(variable, sets) for variable in block.variables]) for block in rule.where]
    total = prod(len(lists[0]) if _mode(block) == "matched" else prod(map(len, lists)) for block, lists in blocks)
    if total > limits.current().expansion:
        place = rule.where[0].variables[0].token.place()
        raise limits.refusal("expansion", f'the where clause of "{rule.name}", with {total} subrules,', place)
    names = [variable.token.text for block in rule.where for variable in block.variables]
    choices = product(*(_choices(block, lists, dialect) for block, lists in blocks))
    return [dict(zip(names, values, strict=True)) for values in dict.fromkeys(tuple(chain(*c)) for c in choices)]


def _mode(block: Block) -> str:
    return block.keyword.text if block.keyword else "freely"


def _values(variable: Variable, sets: Sets) -> list[str]:
    if not variable.listed and (name := variable.values[0]).text not in sets:
        guess = nearest(name.text, sets)
        raise name.error(
            f"there is no set {name.text}", f"Did you mean {guess}?" if guess else "List the values in ( )."
        )
    values = _expanded(variable.values, sets, variable.token)
    if not values:
        raise variable.token.error(f"the variable {variable.token.text} has no values")
    return values


def _choices(block: Block, lists: list[list[str]], dialect: Dialect) -> list[tuple[str, ...]]:
    if _mode(block) == "matched":
        for variable, values in zip(block.variables, lists, strict=True):
            if len(values) != len(lists[0]):
                first = block.variables[0].token.text
                message = f"{variable.token.text} has {len(values)} values, but {first} has {len(lists[0])}"
                raise variable.token.error(message, "Matched variables need lists of the same length.")
        return list(zip(*lists, strict=True))
    distinct = _mode(block) == "mixed" and dialect.mixed_differs
    return [
        tuple(value for _, value in choice)
        for choice in product(*map(enumerate, lists))
        if not distinct or len({position for position, _ in choice}) == len(choice)
    ]
