"""What the server and a worker send each other: pickles, each after its length."""

import pickle
from pathlib import Path
from typing import Any, Literal, NamedTuple

HEADER = 8  # bytes


class Call(NamedTuple):
    """A method of the workspace, to be called after these edits. The text of a closed file is None."""

    edits: dict[Path, str | None]
    method: str
    arguments: tuple[Any, ...]


class Reply(NamedTuple):
    """A call has `started`, may yield `item`s, and ends in one of the other ways.

    `refused` has a message for the user, and `failed` one about a fault of lexfst's.
    """

    kind: Literal["started", "item", "done", "refused", "failed", "stopped"]
    value: Any = None


def framed(message: Call | Reply) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(data).to_bytes(HEADER) + data
