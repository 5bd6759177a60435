"""The process that stays while a `make` runs, with lexfst imported, and has its workers run the stand-ins' calls.

    courier.c --(arguments, environment, descriptors, folder)--> resident --> an idle worker, or a new fork
    courier.c <-------------------(exit status)----------------- resident <--

The resident is in the build's process group, so Ctrl-C ends it too, and it ends by itself once the calls
have stopped.
"""

import gc
import os
import select
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import lexfst
from lexfst import tools
from lexfst.cli.shims import dispatch
from lexfst.cli.shims.worker import STAYING, Request, work

IDLE_SECONDS = 3.0
_GRACE_SECONDS = 0.2  # in which a worker whose caller has gone may remove a half-written file
_ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)  # the courier has blocked them
_BEGUN = b"+"  # the first answer to a call; the second is its exit status
_LISTENER = 3  # the descriptor on which the courier starts this process


def _rehearse_algebra() -> None:
    net = tools.from_paths([tools.Path((("a", "b"),))])
    tools.write([tools.minimize(tools.compose(net, tools.reverse(net)))])


def _rehearse_scripts() -> None:
    tools.write(tools.regexp2fst('[a | "b"] -> 0 || .#. _ c .o. ~[?* d] ;', "foma", by_line=False))
    lexfst.XfstInterpreter(dialect="hfst").run("define A a ;\nread regex A .o. A ;\ninvert net\nquit\n")


def _rehearse_lexc() -> None:
    tools.lexc("Multichar_Symbols +A\nLEXICON Root\na+A:b # ;\n< c+ > # ;\n")


def _rehearsal_for(name: str) -> Callable[[], None] | None:
    """A tiny job that loads what the command will need: modules, the parsers' tables, compiled patterns."""
    if name in ("hfst-regexp2fst", "hfst-xfst", "foma"):
        return _rehearse_scripts
    if name == "hfst-lexc":
        return _rehearse_lexc
    return _rehearse_algebra if name.startswith("hfst-") else None


class Worker(NamedTuple):
    process: int
    channel: socket.socket


def _end(worker: Worker) -> None:
    os.kill(worker.process, signal.SIGTERM)
    select.select([worker.channel], [], [], _GRACE_SECONDS)
    os.kill(worker.process, signal.SIGKILL)


def _handle_ending_signals(handler: Callable[[int, object], None] | signal.Handlers) -> None:
    """Those that the build ignores stay ignored."""
    for number in _ENDING_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, handler)


def _fork() -> int:
    """Signals wait meanwhile, so that none meets the resident's handler in the child."""
    signal.pthread_sigmask(signal.SIG_BLOCK, _ENDING_SIGNALS)
    try:
        if (process := os.fork()) == 0:
            _handle_ending_signals(signal.SIG_DFL)
        return process
    finally:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _ENDING_SIGNALS)


class Resident:
    def __init__(self, listener: socket.socket) -> None:
        self.listener = listener
        self.idle: list[Worker] = []  # the last has run most lately, so it is the warmest
        self.callers: dict[Worker, socket.socket] = {}  # of the others
        self.rehearsed: set[Callable[[], None]] = set()

    def serve(self) -> None:
        while ready := select.select(self._sockets(), [], [], None if self.callers else IDLE_SECONDS)[0]:
            for worker in [worker for worker in self.idle if worker.channel in ready]:  # someone has ended it
                self._dismiss(worker)
            for worker, caller in list(self.callers.items()):
                if caller in ready:  # it has nothing more to say, so it has been ended
                    _end(worker)
                    self._answer(worker, self._dismiss(worker))
                elif worker.channel in ready:
                    self._hear(worker)
            if self.listener in ready:
                self._begin(self.listener.accept()[0])

    def dismiss_idle(self) -> None:
        while self.idle:
            self._dismiss(self.idle[-1])

    def _sockets(self) -> list[socket.socket]:
        return [self.listener, *self.callers.values(), *(worker.channel for worker in [*self.idle, *self.callers])]

    def _begin(self, caller: socket.socket) -> None:
        """If this fails early, the caller hears nothing, and runs the command itself."""
        try:
            request = Request.receive(caller)
        except (OSError, EOFError):
            caller.close()
            return
        try:
            self._rehearse(request.arguments[0])
            if not self.idle:
                self._hire(request, caller)
            caller.send(_BEGUN)
            request.send(self.idle[-1].channel)
            self.callers[self.idle.pop()] = caller
        except OSError:
            caller.close()
        request.close()

    def _rehearse(self, name: str) -> None:
        if (rehearsal := _rehearsal_for(name)) and rehearsal not in self.rehearsed:
            self.rehearsed.add(rehearsal)
            self.dismiss_idle()  # they lack what is now loaded
            with suppress(Exception):  # the call itself will meet and report whatever is wrong
                rehearsal()
            gc.freeze()  # so that no worker's collector touches, and thus copies, these pages

    def _hire(self, request: Request, caller: socket.socket) -> None:
        ours, theirs = socket.socketpair()
        if process := _fork():
            theirs.close()
            self.idle.append(Worker(process, ours))
            return
        request.close()
        for other in (ours, caller, *self._sockets()):
            other.close()
        work(theirs)

    def _hear(self, worker: Worker) -> None:
        said = b""
        with suppress(OSError):
            said = worker.channel.recv(2, socket.MSG_WAITALL)
        self._answer(worker, said[0] if said else self._dismiss(worker))
        if said[1:] == bytes([STAYING]):
            self.idle.append(worker)
        elif said:
            self._dismiss(worker)

    def _answer(self, worker: Worker, status: int) -> None:
        with self.callers.pop(worker) as caller, suppress(OSError):
            caller.send(bytes([status]))

    def _dismiss(self, worker: Worker) -> int:
        """Wait for its end, and give its exit status as a shell would."""
        if worker in self.idle:
            self.idle.remove(worker)
        worker.channel.close()
        code = os.waitstatus_to_exitcode(os.waitpid(worker.process, 0)[1])
        return code if code >= 0 else 128 - code


def main() -> None:
    resident = Resident(socket.socket(fileno=_LISTENER))
    address = resident.listener.getsockname()
    own = os.stat(address).st_ino
    try:
        _handle_ending_signals(lambda number, _frame: sys.exit(128 + number))
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _ENDING_SIGNALS)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # while it is ignored, no worker can be waited for
        os.chdir("/")
        list(dispatch.commands())
        resident.serve()
    finally:
        with suppress(OSError):
            if os.stat(address).st_ino == own:
                os.unlink(address)
        for worker in resident.callers:  # there are some only after a signal
            _end(worker)
    resident.listener.close()
    resident.dismiss_idle()
    os._exit(0)


if __name__ == "__main__":
    main()
