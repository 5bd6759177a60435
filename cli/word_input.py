"""What the commands that take words share: words that look like options, and reports on lines of input."""

from collections.abc import Sequence
from itertools import islice

import click

import lexfst
from lexfst.cli import console

_MOST_BAD_LINES = 5  # that are shown; a file in another encoding has thousands


class Reports:
    """Prints the notes on answers, and the first errors about lines of input that are not text."""

    def __init__(self) -> None:
        self.bad_lines = 0

    def add(self, diagnostic: lexfst.Diagnostic) -> None:
        self.bad_lines += diagnostic.severity == "error"
        if diagnostic.severity != "error" or self.bad_lines <= _MOST_BAD_LINES:
            console.say(str(diagnostic))

    def close(self) -> int:
        """The exit status."""
        if self.bad_lines > _MOST_BAD_LINES:
            console.say(f"lexfst: {self.bad_lines} lines in all are not text")
        return int(self.bad_lines > 0)


class WordsCommand(click.Command):
    """A command whose words may start with a hyphen, as suffixes do. `-ness` is a word, not -n with a value."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        settings: list[str] = []
        operands: list[str] = []
        remaining = iter(args)
        known = {name: option for option in self.get_params(ctx) for name in option.opts if name.startswith("-")}
        for argument in remaining:
            if argument == "--":
                operands += remaining
            elif argument in known:
                takes_value = not getattr(known[argument], "is_flag", False)
                settings += [argument, *islice(remaining, takes_value)]
            elif argument.partition("=")[0] in known or (argument[:2] in known and argument[2:].isdigit()):
                settings.append(argument)
            else:
                operands.append(argument)
        lacks_value = (
            bool(settings) and settings[-1] in known and not getattr(known[settings[-1]], "is_flag", False)
        )
        return super().parse_args(ctx, settings if lacks_value else [*settings, "--", *operands])


def require_text(words: Sequence[str]) -> None:
    for word in words:
        if not is_text(word):
            raise click.BadParameter(f"{word[:60]!a} is not valid UTF-8")


def is_text(word: str) -> bool:
    """An argument's undecodable bytes arrive as surrogates."""
    return not any("\ud800" <= char <= "\udfff" for char in word)


def answer_lines(word: str, answers: Sequence[tuple[str, float]]) -> str:
    """As look-up prints them."""
    lines = [f"{word}\t{text}\t{weight:.6f}\n" for text, weight in answers]
    return "".join(lines or [f"{word}\t{word}+?\tinf\n"]) + "\n"
