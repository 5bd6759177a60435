"""A workspace in another process. Cancelling the task that awaits a call stops the call."""

import asyncio
import os
import pickle
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from lexfst.cli.lsp.messages import HEADER, Call, Reply, framed

# To stop a call, the worker is signalled at this interval. A worker that is inside OpenFst does not react.
# After the last signal it is killed, and all that it had compiled is lost.
_SIGNAL_SECONDS = 0.02
_MOST_SIGNALS = 100


class RefusedError(Exception):
    """The workspace has a reason, for the user, not to do this."""


class FailedError(Exception):
    """The worker met a fault, or died."""


class _Process:
    def __init__(self, process: asyncio.subprocess.Process) -> None:
        self.process = process
        self.texts: dict[Path, str] = {}  # as the worker has them
        self.replies: asyncio.Queue[Reply] = asyncio.Queue()
        self.latest = Reply("done")
        self.reading = asyncio.create_task(self._read())

    async def _read(self) -> None:
        stream = self.process.stdout
        assert stream
        with suppress(asyncio.IncompleteReadError):
            while True:
                size = int.from_bytes(await stream.readexactly(HEADER))
                self.replies.put_nowait(pickle.loads(await stream.readexactly(size)))
        self.replies.put_nowait(Reply("failed", "The worker process ended, most likely for lack of memory."))

    def send(self, texts: dict[Path, str], method: str, arguments: tuple[Any, ...]) -> None:
        edits = {
            path: texts.get(path) for path in self.texts | texts if texts.get(path) is not self.texts.get(path)
        }
        assert self.process.stdin
        self.process.stdin.write(framed(Call(edits, method, arguments)))
        self.texts = texts

    async def receive(self) -> Reply:
        self.latest = await self.replies.get()
        return self.latest

    @property
    def is_working(self) -> bool:
        return self.latest.kind in ("started", "item")

    def signal(self, number: int) -> None:
        if self.process.returncode is None:
            with suppress(ProcessLookupError):
                os.kill(self.process.pid, number)

    async def stop(self, has_started: bool) -> None:
        """Interrupt the call, and wait until it has ended.

        No signal is sent before the worker says `started`, since a new worker may not have its handler yet.
        """
        if not has_started:
            await self.receive()
        sent = 0
        while self.is_working:
            self.signal(signal.SIGUSR1 if sent < _MOST_SIGNALS else signal.SIGKILL)
            sent += 1
            with suppress(TimeoutError):
                async with asyncio.timeout(_SIGNAL_SECONDS):
                    await self.receive()
        if sent > _MOST_SIGNALS:
            await self.reading


class RemoteWorkspace:
    """The worker is started when it is needed, and again if it has died. Calls take turns."""

    def __init__(self) -> None:
        self.folders: list[Path] = []
        self._worker: _Process | None = None
        self._turn = asyncio.Lock()
        self._pending: asyncio.Task[None] | None = None  # starting or stopping, which the next call waits for

    async def call(
        self, texts: dict[Path, str], method: str, *arguments: Any, each: Callable[[Any], None] | None = None
    ) -> Any:
        """Call a method of the workspace with these open files. What it yields goes to `each`."""
        async with self._turn:
            worker = await self._ready()
            worker.send(texts, method, arguments)
            has_started = False
            try:
                while (reply := await worker.receive()).kind in ("started", "item"):
                    has_started = True
                    if each and reply.kind == "item":
                        each(reply.value)
            except BaseException:
                self._pending = asyncio.create_task(worker.stop(has_started))
                raise
        if reply.kind == "refused":
            raise RefusedError(reply.value)
        if reply.kind != "done":
            raise FailedError(reply.value)
        return reply.value

    async def _ready(self) -> _Process:
        if self._pending and not self._pending.done():
            await asyncio.shield(self._pending)
        if self._worker is None or self._worker.reading.done():
            self.start()
            assert self._pending
            await asyncio.shield(self._pending)
        assert self._worker
        return self._worker

    def start(self) -> None:
        """Put a new worker in the place of any other."""
        self.close()
        self._pending = asyncio.create_task(self._spawn())

    async def _spawn(self) -> None:
        # -P keeps the current folder, which may be a stranger's, off the path of modules.
        command = [sys.executable, "-P", "-m", "lexfst.cli.lsp.worker", *map(str, self.folders)]
        pipe = asyncio.subprocess.PIPE
        self._worker = _Process(await asyncio.create_subprocess_exec(*command, stdin=pipe, stdout=pipe))

    def close(self) -> None:
        if self._worker:
            self._worker.signal(signal.SIGKILL)
            self._worker = None
