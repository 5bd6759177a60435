"""When the compiling worker runs the checks, and when it finds the forms for a hover.

An edit interrupts whatever is running, and the checks start again after a pause. A hover interrupts the checks,
which start again after it. An interruption loses little, since the workspace keeps each block of entries and each
rule that it has finished.
"""

import asyncio
from collections.abc import Callable
from typing import Any

from lexfst.cli.lsp.buffers import Buffers, Cursor
from lexfst.cli.lsp.publishing import Publisher
from lexfst.cli.lsp.remote import FailedError, RefusedError, RemoteWorkspace

_PAUSE_SECONDS = 0.15  # without an edit, before the checks start
_PUBLISH_DELAY_SECONDS = 0.3  # a step's diagnostics wait this long, to be sent with those of the next steps
_HOVER_SECONDS = 3.0  # the longest that the reply to a hover waits for its forms


class Schedule:
    def __init__(self, buffers: Buffers, publisher: Publisher, log_error: Callable[[str], None]) -> None:
        self.remote = RemoteWorkspace()
        self._buffers = buffers
        self._publisher = publisher
        self._log_error = log_error
        self._checking: asyncio.Task[None] | None = None
        self._is_checked = True
        self._hovering: tuple[Cursor, asyncio.Task[Any]] | None = None

    def changed(self) -> None:
        """A source has changed: interrupt the work, and check again."""
        self.stop()
        self._is_checked = False
        self._resume_checks()

    def may_have_changed(self) -> None:
        """A file has changed that a grammar may or may not read: let the work finish, then check again."""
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
        await asyncio.sleep(_PAUSE_SECONDS)
        self._is_checked = True  # unless a file changes from here on
        steps: list[str] = []
        timers: list[asyncio.TimerHandle] = []

        def take(check: Any) -> None:
            steps.append(check.name)
            self._publisher.take(check.name, check.diagnostics)
            timers.append(asyncio.get_running_loop().call_later(_PUBLISH_DELAY_SECONDS, self._publisher.publish))

        try:
            await self.remote.call(self._buffers.texts(), "checks", each=take)
        except (FailedError, RefusedError) as failure:
            self._log_error(str(failure))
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
        await asyncio.wait([task], timeout=_HOVER_SECONDS)
        if not task.done():
            raise TimeoutError
        # The answer is not kept, since a file that is not open may change before the next hover.
        if self._hovering and self._hovering[1] is task:
            self._hovering = None
        return None if task.cancelled() else task.result()

    async def _forms(self, cursor: Cursor) -> Any:
        if self._checking:
            self._checking.cancel()
            self._is_checked, self._checking = False, None
        try:
            return await self.remote.call(self._buffers.texts(), "forms", *cursor)
        except (FailedError, RefusedError) as failure:
            self._log_error(str(failure))
            return None
