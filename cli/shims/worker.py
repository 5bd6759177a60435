"""A fork of the resident process, which runs one call of a stand-in after another.

For each call, the worker takes on the caller's descriptors, folder, environment and umask. It runs the command as
`python -m lexfst.cli.shims` would, and then closes the descriptors and leaves the folder.
"""

import os
import resource
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, NoReturn

from lexfst.cli import console
from lexfst.cli.shims import dispatch

_MOST_MEMORY = 512 << 10  # kilobytes; a worker that has once had more ends, so that the system gets it back
_MOST_DESCRIPTORS = 64  # of one call; courier.c has the same number
STAYING, LEAVING = 0, 1  # the byte after the exit status: whether the worker will take another call


class Request(NamedTuple):
    """One call of a stand-in.

    On a socket, it starts with a length of four bytes, which carries the descriptors. That many bytes follow, as
    fields that each end in NUL: the umask, the caller's numbers for its descriptors, the number of arguments, each
    argument, and each NAME=VALUE of the environment.
    """

    arguments: list[str]
    environment: dict[bytes, bytes]
    umask: int
    numbers: list[int]  # of the caller's descriptors: 0, 1, 2 and any that it has inherited
    descriptors: list[int]  # the same as this process has received them, and then the working folder

    @classmethod
    def receive(cls, channel: socket.socket) -> "Request":
        """Raises EOFError if the other end has gone."""
        size, descriptors, flags, _ = socket.recv_fds(channel, 4, _MOST_DESCRIPTORS)
        length = int.from_bytes(size, sys.byteorder)
        body = channel.recv(length, socket.MSG_WAITALL) if length else b""
        if not body or len(body) < length or flags & socket.MSG_CTRUNC:
            for descriptor in descriptors:
                os.close(descriptor)
            raise EOFError
        umask, numbers, count, *fields = body.split(b"\0")[:-1]
        arguments = [os.fsdecode(field) for field in fields[: int(count)]]
        settings = (field.partition(b"=") for field in fields[int(count) :])
        environment = {name: value for name, equals, value in settings if name and equals}
        return cls(arguments, environment, int(umask), list(map(int, numbers.split())), descriptors)

    def send(self, channel: socket.socket) -> None:
        numbers = b" ".join(b"%d" % number for number in self.numbers)
        fields = [b"%d" % self.umask, numbers, b"%d" % len(self.arguments), *map(os.fsencode, self.arguments)]
        fields += [b"%s=%s" % setting for setting in self.environment.items()]
        body = b"".join(field + b"\0" for field in fields)
        socket.send_fds(channel, [len(body).to_bytes(4, sys.byteorder)], self.descriptors)
        channel.sendall(body)

    def close(self) -> None:
        for descriptor in self.descriptors:
            os.close(descriptor)


def _moved_aside(descriptor: int, numbers: list[int]) -> int:
    """The descriptor, duplicated until its number is not among `numbers`.

    The copies that are left on those numbers are not closed, since they are about to be replaced.
    """
    while descriptor in numbers:
        descriptor = os.dup(descriptor)
    return descriptor


@contextmanager
def _in_the_place_of(caller: Request) -> Iterator[None]:
    *received, folder = (_moved_aside(descriptor, caller.numbers) for descriptor in caller.descriptors)
    os.fchdir(folder)
    os.close(folder)
    os.umask(caller.umask)
    for name in os.environb.keys() - caller.environment.keys():
        del os.environb[name]
    os.environb.update(caller.environment.items() - os.environb.items())
    for number, descriptor in zip(caller.numbers, received, strict=True):
        os.dup2(descriptor, number)
        os.close(descriptor)
    files = [open(number, mode, encoding="utf-8", closefd=False) for number, mode in enumerate("rww")]  # noqa: SIM115
    sys.stdin, sys.stdout, sys.stderr = files
    sys.argv[1:] = caller.arguments
    yield
    nothing = os.open(os.devnull, os.O_RDWR)
    for number, file in enumerate(files):
        os.dup2(nothing, number)
        file.close()  # what a closed pipe has left in its buffer must not reach the next caller
    for number in {nothing, *caller.numbers} - {0, 1, 2}:
        os.close(number)
    os.chdir("/")


def work(channel: socket.socket) -> NoReturn:
    try:
        leaving = False
        while not leaving:
            caller = Request.receive(channel)
            if channel.fileno() in caller.numbers:
                channel = socket.socket(fileno=_moved_aside(channel.detach(), caller.numbers))
            with _in_the_place_of(caller):
                status = console.status_of(dispatch.run_first_argument)
            leaving = status != 0 or resource.getrusage(resource.RUSAGE_SELF).ru_maxrss > _MOST_MEMORY
            channel.send(bytes([status, LEAVING if leaving else STAYING]))
    except EOFError:
        pass
    except BaseException:
        sys.excepthook(*sys.exc_info())
        sys.stderr.flush()
    finally:
        os._exit(1)
