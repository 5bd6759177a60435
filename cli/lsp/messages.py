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
    """What a worker says about a call. It says `started`, then any number of `item`s, then one of the last four.

    started   the call is running, and may be interrupted from now on
    item      `value` is the next thing that the method yielded
    done      `value` is what the method returned
    refused   `value` is a message for the user
    failed    `value` is a message about a fault in lexfst
    stopped   the call was interrupted
    """

    kind: Literal["started", "item", "done", "refused", "failed", "stopped"]
    value: Any = None


def framed(message: Call | Reply) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(data).to_bytes(HEADER) + data
