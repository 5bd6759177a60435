"""What the compiling worker does when.

An edit breaks off whatever runs, and the checks start again after a pause. A hover goes before the checks.
Breaking off loses little, since the workspace keeps each block of entries and each rule that it has finished.
"""

import asyncio
from collections.abc import Callable
from typing import Any

from lexfst.cli.lsp.buffers import Buffers, Cursor
from lexfst.cli.lsp.publishing import Publisher
from lexfst.cli.lsp.remote import FailedError, RefusedError, Remote

_PAUSE = 0.15  # seconds without an edit before the checks start
_GATHERING = 0.3  # seconds for which a step's diagnostics wait for those of the next steps
_PATIENCE = 3.0  # seconds for which a hover's reply waits for its forms


class Schedule:
    def __init__(self, buffers: Buffers, publisher: Publisher, complain: Callable[[str], None]) -> None:
        self.remote = Remote()
        self._buffers = buffers
        self._publisher = publisher
        self._complain = complain
        self._checking: asyncio.Task[None] | None = None
        self._is_checked = True
        self._hovering: tuple[Cursor, asyncio.Task[Any]] | None = None

    def changed(self) -> None:
        """Some file is no longer what it was."""
        self.stop()
        self._is_checked = False
        self._resume_checks()

    def may_have_changed(self) -> None:
        """A file has changed that a grammar may or may not read. That breaks nothing off, but the checks follow."""
        if self._hovering and self._hovering[1].done():
            self._hovering = None
        self._is_checked = False
        self._resume_checks()

    def stop(self) -> None:
        if self._hovering:
            self._hovering[1].cancel()
        if self._checking:
            self._checking.cancel()
        self._hovering = self._checking = None
        self._is_checked = True

    def _resume_checks(self, _: object = None) -> None:
        is_idle = self._hovering is None or self._hovering[1].done()
        if is_idle and not self._is_checked and self._checking is None:
            self._checking = asyncio.create_task(self._check())

    async def _check(self) -> None:
        await asyncio.sleep(_PAUSE)
        self._is_checked = True  # unless a file changes from here on
        steps: list[str] = []
        timers: list[asyncio.TimerHandle] = []

        def take(check: Any) -> None:
            steps.append(check.name)
            self._publisher.take(check.name, check.diagnostics)
            timers.append(asyncio.get_running_loop().call_later(_GATHERING, self._publisher.publish))

        try:
            await self.remote.call(self._buffers.texts(), "checks", each=take)
        except (FailedError, RefusedError) as failure:
            self._complain(str(failure))
        finally:
            for timer in timers:
                timer.cancel()
        self._checking = None
        self._publisher.finish(steps)
        self._resume_checks()

    async def forms(self, cursor: Cursor) -> Any:
        """The workspace's answer, or None if an edit or another hover came first.

        Raises TimeoutError if it takes long. The work then goes on, and the same hover will find it done.
        """
        if self._hovering is None or self._hovering[0] != cursor:
            if self._hovering:
                self._hovering[1].cancel()
            self._hovering = cursor, asyncio.create_task(self._forms(cursor))
            self._hovering[1].add_done_callback(self._resume_checks)
        task = self._hovering[1]
        await asyncio.wait([task], timeout=_PATIENCE)
        if not task.done():
            raise TimeoutError
        if self._hovering and self._hovering[1] is task:  # a file that is not open may change before the next
            self._hovering = None
        return None if task.cancelled() else task.result()

    async def _forms(self, cursor: Cursor) -> Any:
        if self._checking:
            self._checking.cancel()
            self._is_checked, self._checking = False, None
        try:
            return await self.remote.call(self._buffers.texts(), "forms", *cursor)
        except (FailedError, RefusedError) as failure:
            self._complain(str(failure))
            return None
