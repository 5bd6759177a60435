"""How a stand-in declares its options, and the parsing of its arguments, which follows GNU's getopt_long.

    Command("hfst-repeat", "Repeat a net.", [Option("-f --from=N", "At least N times.")], repeat)

This takes `-f 2`, `-f2`, `--from 2` and `--fr=2`, before or after the operands, and then
`call.value("from")` is "2".
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

Number = TypeVar("Number", int, float)


class UsageError(Exception):
    status = 1  # as the real commands have it


class RefusalError(UsageError):
    """The real command would take these arguments, and do something that the stand-in cannot."""

    status = 2

    def __init__(self, what: str) -> None:
        super().__init__(f"lexfst's stand-in does not support {what}; use the real tool for this step")


class Option(NamedTuple):
    """`usage` has the spellings, then `=X` if a value must follow, or `[=X]` if one may be attached.

    If `supported` is given, the option is refused unless its value is among those.
    """

    usage: str
    help: str
    supported: tuple[str, ...] | None = None

    @property
    def spellings(self) -> list[str]:
        return self.usage.partition("=")[0].rstrip("[").split()

    @property
    def key(self) -> str:
        """The first long spelling, or else the letter, without hyphens."""
        return next((name for name in self.spellings if name.startswith("--")), self.spellings[0]).lstrip("-")

    @property
    def needs_value(self) -> bool:
        return "=" in self.usage and "[=" not in self.usage


def ignored(usage: str) -> Option:
    """An option that does not change the result."""
    return Option(usage, "Accepted; has no effect.")


def refused(usage: str, *unless: str) -> Option:
    """An option that the stand-in cannot carry out. It is an error, unless it has one of the values `unless`."""
    return Option(usage, f"Not supported, except with {', '.join(unless)}." if unless else "Not supported.", unless)


class Call:
    """The parsed arguments of one call. An option is found by its `Option.key`, and its last value counts."""

    def __init__(self, name: str, given: Sequence[tuple[str, str]], operands: list[str]) -> None:
        self.name = name
        self.given = given
        self.operands = operands

    def has(self, key: str) -> bool:
        return bool(self.values(key))

    def values(self, key: str) -> list[str]:
        return [value for name, value in self.given if name == key]

    def value(self, key: str) -> str | None:
        return next(reversed(self.values(key)), None)

    def last_of(self, *keys: str) -> str | None:
        """Which of some options that undo each other was given last."""
        return next((name for name, _ in reversed(self.given) if name in keys), None)

    def number(self, key: str, kind: type[Number], least: float = 0) -> Number | None:
        if (text := self.value(key)) is None:
            return None
        try:
            if least <= (number := kind(text)) < math.inf:
                return number
        except (ValueError, OverflowError):
            pass
        raise UsageError(f"'{text}' is not a number that {_spelt(key)} takes")

    def choice(self, key: str, choices: Sequence[str]) -> list[str]:
        """All of the option's values, each of which must be among the choices."""
        for value in self.values(key):
            if value not in choices:
                raise UsageError(f"{_spelt(key)} takes one of {', '.join(choices)}, not '{value}'")
        return self.values(key)


def _spelt(key: str) -> str:
    return f"-{key}" if len(key) == 1 else f"--{key}"


class Command(NamedTuple):
    names: str  # with blanks between them
    summary: str
    options: Sequence[Option]
    run: Callable[[Call], int | None]  # returns the exit status, if that may be other than 0
    operands: str = "[INFILE]"

    def parse(self, name: str, arguments: Sequence[str]) -> Call:
        by_spelling = {spelling: option for option in self.options for spelling in option.spellings}
        given, rest = [], iter(arguments)
        operands: list[str] = []
        for argument in rest:
            if argument == "--":
                operands += rest
            elif argument == "-" or not argument.startswith("-"):
                operands.append(argument)
            else:
                read = _long if argument.startswith("--") or argument in by_spelling else _short
                for option, attached in read(argument, by_spelling):
                    given.append((option.key, _value(option, attached, rest)))
        return Call(name, given, operands)

    def help(self, name: str) -> str:
        usages = [option.usage.replace(" ", ", ") for option in self.options]
        width = max(map(len, usages))
        rows = [f"  {usage:{width}}  {option.help}\n" for usage, option in zip(usages, self.options, strict=True)]
        head = f"Usage: {name} [OPTIONS...] {self.operands}\n{self.summary} This is lexfst's stand-in.\n\n"
        return head + "".join(rows)


def _long(argument: str, options: dict[str, Option]) -> Iterator[tuple[Option, str | None]]:
    """Parse a long option. It may be shortened to any prefix that no other option has."""
    name, equals, value = argument.partition("=")
    fitting = {options[name]: name} if name in options else {o: s for s, o in options.items() if s.startswith(name)}
    if len(fitting) != 1:
        raise UsageError(
            f"'{name}' could be {' or '.join(fitting.values())}" if fitting else f"unknown option '{name}'"
        )
    (option,) = fitting
    if equals and "=" not in option.usage:
        raise UsageError(f"the option {fitting[option]} takes no value")
    yield option, value if equals else None


def _short(argument: str, options: dict[str, Option]) -> Iterator[tuple[Option, str | None]]:
    """Parse short options, which may run together. The first that takes a value takes the rest: `-vf2`."""
    for end, letter in enumerate(argument[1:], 2):
        if (option := options.get(f"-{letter}")) is None:
            raise UsageError(f"unknown option '-{letter}'")
        if "=" in option.usage:
            yield option, argument[end:] or None
            return
        yield option, None


def _value(option: Option, attached: str | None, rest: Iterator[str]) -> str:
    value = next(rest, None) if attached is None and option.needs_value else attached or ""
    if value is None:
        raise UsageError(f"the option {'/'.join(option.spellings)} needs a value")
    if option.supported is not None and value not in option.supported:
        raise RefusalError(f"{'/'.join(option.spellings)} {value}".strip())
    return value
