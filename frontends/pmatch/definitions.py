"""What each name of a script stands for. A name may be used before its definition, so all are collected first."""

import re
from collections.abc import Iterable, Iterator

from lexfst.frontends.pmatch import syntax
from lexfst.frontends.pmatch.syntax import Definition, Setting, Statement
from lexfst.frontends.regex.syntax import Node, Op, Regex, Symbol, leaves_of, operations_of
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import Token
from lexfst.runtime.nets.patterns import VARIABLES
from lexfst.runtime.plumbing.diagnostics import Problems, counted, nearest


def word_of(call: Node) -> str:
    """The name in a call such as `Ins(Name)`."""
    word = call.operands[0]
    return (word.name or "?") if isinstance(word, Symbol) else ""


def calls_in(tree: Regex) -> Iterator[Node]:
    return (node for node in operations_of(tree) if node.op is Op.CALL)


class Definitions:
    """Raises the errors in the use of names, also those in a definition that is never needed."""

    def __init__(self, statements: Iterable[Statement], session: Session) -> None:
        self._session = session
        self._problems = Problems()
        self.nets: dict[str, Definition] = {}
        self.functions: dict[str, Definition] = {}
        self.variables = dict(VARIABLES)
        for statement in statements:
            if isinstance(statement, Setting):
                self._set(statement)
            else:
                self._define(statement)
        defined = [*self.nets.values(), *self.functions.values()]
        calls = [call for definition in defined for call in calls_in(definition.body)]
        self.captures = {word_of(call) for call in calls if call.name == "Capture" and call.operands}
        for call in calls:
            self._check_call(call)
        self._problems.check()
        for definition in defined:
            self._warn_of_undefined_names(definition)

    def _fail(self, token: Token, message: str, hint: str = "") -> None:
        self._problems.add(token.error(message, hint))

    def _set(self, setting: Setting) -> None:
        value, default = setting.value.text, VARIABLES.get(setting.variable)
        if default is None:
            return  # it concerns word vectors, whose use is refused
        if not re.fullmatch("[0-9]{1,9}" if default.isdigit() else "on|off", value):
            wanted = "a number" if default.isdigit() else "on or off"
            self._fail(setting.value, f"{setting.variable} takes {wanted}, not '{value}'")
        self.variables[setting.variable] = value

    def _define(self, definition: Definition) -> None:
        if earlier := self.nets.pop(definition.name, None) or self.functions.pop(definition.name, None):
            message = f"'{definition.name}' is defined again, and this definition counts everywhere"
            hint = f"The other is at {earlier.token.place()}. Remove or rename one of them."
            self._session.warn("repeated-name", message, definition.token.place(), hint)
        (self.nets if definition.parameters is None else self.functions)[definition.name] = definition

    def _check_call(self, call: Node) -> None:
        name, given = call.name, len(call.operands)
        if function := self.functions.get(name) if call.token.kind == "FUNCTION" else None:
            least = len(function.parameters or ())
            most: int | None = least
        elif name in syntax.BUILT_IN:
            least, most = syntax.BUILT_IN[name]
        else:
            meant = nearest(name, [*self.functions, *syntax.BUILT_IN])
            hint = (
                f"Did you mean {meant}?" if meant else f"For {name} and an optional part, put a blank before '('."
            )
            self._fail(call.token, f"there is no function '{name}'", hint)
            return
        if given < least or (most is not None and given > most):
            bound = "" if least == most else "at least " if given < least else "at most "
            wanted = counted(least if given < least else most or 0, "argument")
            self._fail(call.token, f"'{name}' takes {bound}{wanted}, not {given}")
        elif name == "Ins" and word_of(call) not in self.nets:
            meant = nearest(word_of(call), self.nets)
            self._fail(
                call.operands[0].token, f"'{word_of(call)}' is not defined", f"Did you mean {meant}?" * bool(meant)
            )
        elif name in syntax.CASINGS and given == 2 and call.operands[1].token.text not in ("U", "L"):
            self._fail(call.operands[1].token, f"the side of '{name}' is U for the input or L for the output")

    def _warn_of_undefined_names(self, definition: Definition) -> None:
        """A name with an escape, such as `%+N`, is surely meant as a symbol."""
        known = {*(definition.parameters or ()), *self.captures}
        spelt_out = [call for call in calls_in(definition.body) if call.name in ("Explode", "Implode")]
        words = {operand.token for call in spelt_out for operand in call.operands}
        for leaf in leaves_of(definition.body):
            if not (isinstance(leaf, Symbol) and leaf.plain and (name := leaf.name)) or name in known:
                continue
            if len(name) > 1 and name not in self.nets and "%" not in leaf.token.text and leaf.token not in words:
                meant = nearest(name, self.nets)
                hint = f"Did you mean {meant}?" if meant else f'Write {{{name}}} for its letters, or "{name}".'
                if re.search(r"\.[uilr]$", name):
                    hint = f"For the operator, write [{name[:-2]}]{name[-2:]}."
                message = f"'{name}' is not defined, so it is one multi-character symbol"
                self._session.warn("undefined-name", message, leaf.token.place(), hint)
