"""The resident process, which saves each call of a stand-in the time to start Python and import lexfst.

It stays while a `make` runs. A stand-in's script starts the *courier*, a small C program that hands the call over a
socket. The resident passes the call to a *worker*, which is a fork of itself.

    courier.c --(arguments, environment, descriptors, folder)--> resident --> an idle worker, or a new fork
    courier.c <-------------------(exit status)----------------- resident <--

The resident is in the build's process group, so Ctrl-C ends it too. It also ends by itself, once no call has come
for `IDLE_SECONDS`.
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


def _warm_up_algebra() -> None:
    net = tools.from_paths([tools.Path((("a", "b"),))])
    tools.write([tools.minimize(tools.compose(net, tools.reverse(net)))])


def _warm_up_scripts() -> None:
    tools.write(tools.regexp2fst('[a | "b"] -> 0 || .#. _ c .o. ~[?* d] ;', "foma", by_line=False))
    lexfst.XfstInterpreter(dialect="hfst").run("define A a ;\nread regex A .o. A ;\ninvert net\nquit\n")


def _warm_up_lexc() -> None:
    tools.lexc("Multichar_Symbols +A\nLEXICON Root\na+A:b # ;\n< c+ > # ;\n")


def _warm_up_for(name: str) -> Callable[[], None] | None:
    """A tiny job that loads what the command will need: modules, the parsers' tables, compiled patterns.

    The resident runs it once, and every worker that is forked later inherits what it loaded.
    """
    if name in ("hfst-regexp2fst", "hfst-xfst", "foma"):
        return _warm_up_scripts
    if name == "hfst-lexc":
        return _warm_up_lexc
    return _warm_up_algebra if name.startswith("hfst-") else None


class Worker(NamedTuple):
    process: int
    channel: socket.socket


def _kill(worker: Worker) -> None:
    os.kill(worker.process, signal.SIGTERM)
    select.select([worker.channel], [], [], _GRACE_SECONDS)
    os.kill(worker.process, signal.SIGKILL)


def _handle_ending_signals(handler: Callable[[int, object], None] | signal.Handlers) -> None:
    """Those that the build ignores stay ignored."""
    for number in _ENDING_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, handler)


def _fork() -> int:
    """Fork with the ending signals blocked, so that the child never runs the resident's handler for one."""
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
        self.idle: list[Worker] = []  # the last has run most recently, so its caches are the warmest
        self.callers: dict[Worker, socket.socket] = {}  # each busy worker, and the socket to its courier
        self.warm_ups_done: set[Callable[[], None]] = set()

    def serve(self) -> None:
        while ready := select.select(self._sockets(), [], [], None if self.callers else IDLE_SECONDS)[0]:
            for worker in [worker for worker in self.idle if worker.channel in ready]:  # it has died
                self._reap(worker)
            for worker, caller in list(self.callers.items()):
                if caller in ready:  # a courier sends nothing after its request, so it has died
                    _kill(worker)
                    self._send_status(worker, self._reap(worker))
                elif worker.channel in ready:
                    self._read_reply(worker)
            if self.listener in ready:
                self._begin(self.listener.accept()[0])

    def reap_idle(self) -> None:
        while self.idle:
            self._reap(self.idle[-1])

    def _sockets(self) -> list[socket.socket]:
        return [self.listener, *self.callers.values(), *(worker.channel for worker in [*self.idle, *self.callers])]

    def _begin(self, caller: socket.socket) -> None:
        """Hand a call to a worker. If that fails before `_BEGUN` is sent, the courier runs the command itself."""
        try:
            request = Request.receive(caller)
        except (OSError, EOFError):
            caller.close()
            return
        try:
            self._warm_up(request.arguments[0])
            if not self.idle:
                self._fork_worker(request, caller)
            caller.send(_BEGUN)
            request.send(self.idle[-1].channel)
            self.callers[self.idle.pop()] = caller
        except OSError:
            caller.close()
        request.close()

    def _warm_up(self, name: str) -> None:
        if (warm_up := _warm_up_for(name)) and warm_up not in self.warm_ups_done:
            self.warm_ups_done.add(warm_up)
            self.reap_idle()  # they lack what is now loaded
            with suppress(Exception):  # the call itself will meet and report whatever is wrong
                warm_up()
            gc.freeze()  # so that no worker's collector touches, and thus copies, these pages

    def _fork_worker(self, request: Request, caller: socket.socket) -> None:
        ours, theirs = socket.socketpair()
        if process := _fork():
            theirs.close()
            self.idle.append(Worker(process, ours))
            return
        request.close()
        for other in (ours, caller, *self._sockets()):
            other.close()
        work(theirs)

    def _read_reply(self, worker: Worker) -> None:
        reply = b""
        with suppress(OSError):
            reply = worker.channel.recv(2, socket.MSG_WAITALL)
        self._send_status(worker, reply[0] if reply else self._reap(worker))
        if reply[1:] == bytes([STAYING]):
            self.idle.append(worker)
        elif reply:
            self._reap(worker)

    def _send_status(self, worker: Worker, status: int) -> None:
        with self.callers.pop(worker) as caller, suppress(OSError):
            caller.send(bytes([status]))

    def _reap(self, worker: Worker) -> int:
        """Close a worker's channel, wait for it to end, and give its exit status as a shell would."""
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
            _kill(worker)
    resident.listener.close()
    resident.reap_idle()
    os._exit(0)


if __name__ == "__main__":
    main()
