"""The process that stays while a `make` runs, with lexfst imported, and forks once for each call of a stand-in.

The fork takes the caller's standard streams, folder, environment and umask, and then runs the command as
`python -m lexfst.cli.shims` would. Nothing passes from one call to the next. The resident is in the build's
process group, so Ctrl-C ends it too, and it ends by itself once the calls have stopped.
See `client` for the other end.
"""

import gc
import marshal
import os
import select
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, NoReturn

import lexfst
from lexfst import tools
from lexfst.cli.shims import client, table

IDLE_SECONDS = 3.0


class Request(NamedTuple):
    arguments: list[str]
    environment: dict[bytes, bytes]
    umask: int
    descriptors: list[int]  # the three standard streams, and the working folder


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


class Resident:
    def __init__(self, listener: socket.socket) -> None:
        self.listener = listener
        self.running: dict[int, socket.socket] = {}  # each fork's caller
        self.rehearsed: set[Callable[[], None]] = set()
        self.alarm, self.bell = socket.socketpair()  # rung when a fork ends
        self.bell.setblocking(False)
        signal.set_wakeup_fd(self.bell.fileno())
        signal.signal(signal.SIGCHLD, lambda *_: None)

    def serve(self) -> None:
        while ready := select.select(
            [self.listener, self.alarm, *self.running.values()], [], [], None if self.running else IDLE_SECONDS
        )[0]:
            for process, caller in list(self.running.items()):
                if caller in ready:  # it has nothing more to say, so it has been ended
                    os.kill(process, signal.SIGKILL)
                    self._finish(process, 0)
            if self.alarm in ready:
                self.alarm.recv(1024)
                for process in list(self.running):
                    self._finish(process, os.WNOHANG)
            if self.listener in ready:
                self._begin(self.listener.accept()[0])

    def _finish(self, process: int, how: int) -> None:
        ended, status = os.waitpid(process, how)
        if ended:
            code = os.waitstatus_to_exitcode(status)
            with self.running.pop(process) as caller, suppress(OSError):
                caller.send(bytes([code if code >= 0 else 128 - code]))

    def _begin(self, caller: socket.socket) -> None:
        """If this fails, the caller hears nothing, and runs the command itself."""
        descriptors: list[int] = []
        try:
            size, descriptors, _, _ = socket.recv_fds(caller, 4, 4)
            arguments, environment, umask = marshal.loads(caller.recv(int.from_bytes(size), socket.MSG_WAITALL))
            request = Request(arguments, environment, umask, descriptors)
            self._rehearse(request.arguments[0])
            if process := os.fork():
                self.running[process] = caller
            else:
                self._become(request, caller)
        except (OSError, EOFError):
            caller.close()
        for descriptor in descriptors:
            os.close(descriptor)

    def _rehearse(self, name: str) -> None:
        if (rehearsal := _rehearsal_for(name)) and rehearsal not in self.rehearsed:
            self.rehearsed.add(rehearsal)
            rehearsal()
            gc.freeze()  # so that no fork's collector touches, and thus copies, these pages

    def _become(self, request: Request, caller: socket.socket) -> NoReturn:
        try:
            signal.set_wakeup_fd(-1)
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            *streams, folder = request.descriptors
            os.fchdir(folder)
            os.umask(request.umask)
            for name in os.environb.keys() - request.environment.keys():
                del os.environb[name]
            os.environb.update(request.environment.items() - os.environb.items())
            for number, stream in enumerate(streams):
                os.dup2(stream, number)
            sys.stdin, sys.stdout, sys.stderr = (
                open(number, mode, encoding="utf-8", closefd=False)  # noqa: SIM115
                for number, mode in enumerate("rww")
            )
            sys.argv[1:] = request.arguments
            caller.send(client.BEGUN)
            for other in (self.listener, self.alarm, self.bell, caller, *self.running.values()):
                other.close()
            for descriptor in request.descriptors:
                os.close(descriptor)
            table.main()
        except BaseException:
            sys.excepthook(*sys.exc_info())
            sys.stderr.flush()
        finally:
            os._exit(1)


def main() -> None:
    listener = socket.socket(fileno=client.LISTENER)
    address = listener.getsockname()
    own = os.stat(address).st_ino
    try:
        os.chdir("/")
        list(table.commands())
        Resident(listener).serve()
    finally:
        if os.stat(address).st_ino == own:
            os.unlink(address)
    os._exit(0)


if __name__ == "__main__":
    main()
