"""A process that holds a workspace and answers calls on it. SIGUSR1 interrupts the call that is running."""

import contextvars
import ctypes
import gc
import os
import pickle
import resource
import select
import signal
import sys
import traceback
from collections.abc import Iterator
from contextlib import suppress
from types import FrameType
from typing import BinaryIO

import lexfst
from lexfst.cli.lsp.messages import HEADER, Call, Reply, framed

_PR_SET_PDEATHSIG = 1
_IDLE_SECONDS = 0.3
_CALLS_BETWEEN_COLLECTIONS = 20  # memory is given back at least this often, even if the worker is never idle


class _Stopped(BaseException):
    """Not an Exception, so that nothing on its way catches it."""


class _Worker:
    def __init__(self, folders: list[str], replies: BinaryIO) -> None:
        self._workspace = lexfst.Workspace(folders)
        self._replies = replies
        self._may_stop = False
        signal.signal(signal.SIGUSR1, self._stop)

    def _stop(self, _signal: int, frame: FrameType | None) -> None:
        """Interrupt the running call, unless it is importing a module, which must not be left half done.

        A signal that is ignored is not lost, since the server keeps signalling until the call has ended.
        """
        while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
            frame = frame.f_back
        if self._may_stop and frame is None:
            self._may_stop = False
            raise _Stopped

    def _send(self, reply: Reply) -> None:
        self._may_stop = False
        self._replies.write(framed(reply))
        self._replies.flush()

    def answer(self, call: Call) -> None:
        for path, text in call.edits.items():
            self._workspace.edit(path, text)
        self._send(Reply("started"))
        try:
            # The limits are context variables. In a copy of the context, an interruption cannot leave one changed.
            reply = contextvars.copy_context().run(self._attempt, call)
            self._may_stop = False
        except _Stopped:
            reply = Reply("stopped")
        self._send(reply)
        gc.enable()

    def _attempt(self, call: Call) -> Reply:
        try:
            self._may_stop = True
            value = getattr(self._workspace, call.method)(*call.arguments)
            if not isinstance(value, Iterator):
                return Reply("done", value)
            for item in value:
                self._send(Reply("item", item))
                self._may_stop = True
            return Reply("done")
        except lexfst.LexfstError as failure:
            return Reply("refused", "\n".join(item.message for item in failure.diagnostics))
        except Exception:
            return Reply("failed", traceback.format_exc())


def _keep_within_bounds() -> None:
    """Make this process end with the server, and limit it to half of the memory.

    A timer notices the server's end on any system. Linux can also end the process while it is inside OpenFst.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    server = os.getppid()
    signal.signal(signal.SIGALRM, lambda *_: os.getppid() == server or os._exit(1))
    signal.setitimer(signal.ITIMER_REAL, 1, 1)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    half = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY or soft > half:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (half, hard))


def _give_back_memory() -> None:
    """Free the nets of earlier edits, and return their memory to the system.

    Neither happens soon by itself: Python's collector cannot see how large a net is, and glibc keeps freed memory.
    """
    gc.collect()
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)


def main() -> None:
    _keep_within_bounds()
    with open(os.dup(1), "wb") as replies, suppress(BrokenPipeError):
        os.dup2(2, 1)  # whatever else is printed must not get among the replies
        worker = _Worker(sys.argv[1:], replies)
        gc.freeze()
        calls = 0
        while size := int.from_bytes(sys.stdin.buffer.read(HEADER)):
            worker.answer(pickle.loads(sys.stdin.buffer.read(size)))
            calls += 1
            if calls % _CALLS_BETWEEN_COLLECTIONS == 0 or not select.select([sys.stdin], [], [], _IDLE_SECONDS)[0]:
                _give_back_memory()
        os._exit(0)


if __name__ == "__main__":
    main()
