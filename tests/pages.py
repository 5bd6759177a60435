"""Reading the examples in a Markdown page."""

import re

BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# A command is the rest of a line that starts with "$ ", and its here-document if it has one.
COMMAND = re.compile(r"^\$ ([^\n]*<<'EOF'\n.*?^EOF|[^\n]*)\n", re.MULTILINE | re.DOTALL)


def file_name(text):
    """A source is a file if its first line is a comment that holds just a file name."""
    match = re.match(r"[!%#] ([\w.-]+\.\w+)\n", text)
    return match and match[1]


def transcript(text):
    """Each command, with the output shown for it."""
    parts = COMMAND.split(text)
    assert not parts[0], text
    return list(zip(parts[1::2], parts[2::2], strict=True))


def plain(output):
    return "".join(f"{line.rstrip()}\n" for line in output.strip("\n").split("\n"))


def fits(shown, output):
    """A line of three dots stands for any lines."""
    return re.fullmatch(r"(?:.*\n)*".join(map(re.escape, re.split(r"(?m)^\.\.\.\n", plain(shown)))), plain(output))
