"""A fork of the resident process, which runs one call of a stand-in after another.

For each it takes on the caller's standard streams, folder, environment and umask, runs the command as
`python -m lexfst.cli.shims` would, and lets go of them again.
"""

import os
import resource
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, NoReturn

from lexfst.cli import console
from lexfst.cli.shims import table

_MOST_GROWTH = 4  # a worker whose memory has once grown by this factor ends, so that the system gets it back
STAYING, LEAVING = 0, 1  # what a worker says after the exit status


class Request(NamedTuple):
    """One call. On a socket it is a length, with the descriptors, and then that many bytes of NUL-ended fields:
    the umask, the number of arguments, each argument, and each NAME=VALUE of the environment."""

    arguments: list[str]
    environment: dict[bytes, bytes]
    umask: int
    descriptors: list[int]  # the three standard streams, and the working folder

    @classmethod
    def receive(cls, channel: socket.socket) -> "Request":
        """Raises EOFError if the other end has gone."""
        size, descriptors, _, _ = socket.recv_fds(channel, 4, 4)
        length = int.from_bytes(size, sys.byteorder)
        body = channel.recv(length, socket.MSG_WAITALL) if length else b""
        if not body or len(body) < length:
            for descriptor in descriptors:
                os.close(descriptor)
            raise EOFError
        umask, count, *fields = body.split(b"\0")[:-1]
        arguments, settings = fields[: int(count)], (field.partition(b"=") for field in fields[int(count) :])
        environment = {name: value for name, equals, value in settings if name and equals}
        return cls([os.fsdecode(argument) for argument in arguments], environment, int(umask), descriptors)

    def send(self, channel: socket.socket) -> None:
        fields = [b"%d" % self.umask, b"%d" % len(self.arguments), *map(os.fsencode, self.arguments)]
        fields += [b"%s=%s" % setting for setting in self.environment.items()]
        body = b"".join(field + b"\0" for field in fields)
        socket.send_fds(channel, [len(body).to_bytes(4, sys.byteorder)], self.descriptors)
        channel.sendall(body)

    def close(self) -> None:
        for descriptor in self.descriptors:
            os.close(descriptor)


@contextmanager
def _in_the_place_of(caller: Request) -> Iterator[None]:
    *streams, folder = caller.descriptors
    os.fchdir(folder)
    os.umask(caller.umask)
    for name in os.environb.keys() - caller.environment.keys():
        del os.environb[name]
    os.environb.update(caller.environment.items() - os.environb.items())
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
    caller.close()
    files = [open(number, mode, encoding="utf-8", closefd=False) for number, mode in enumerate("rww")]  # noqa: SIM115
    sys.stdin, sys.stdout, sys.stderr = files
    sys.argv[1:] = caller.arguments
    yield
    nothing = os.open(os.devnull, os.O_RDWR)
    for number, file in enumerate(files):
        os.dup2(nothing, number)
        file.close()  # what a closed pipe has left in its buffer must not reach the next caller
    os.close(nothing)
    os.chdir("/")


def work(channel: socket.socket) -> NoReturn:
    most = _MOST_GROWTH * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    try:
        leaving = False
        while not leaving:
            with _in_the_place_of(Request.receive(channel)):
                status = console.status_of(table.run_first_argument)
            leaving = status != 0 or resource.getrusage(resource.RUSAGE_SELF).ru_maxrss > most
            channel.send(bytes([status, LEAVING if leaving else STAYING]))
    except EOFError:
        pass
    except BaseException:
        sys.excepthook(*sys.exc_info())
        sys.stderr.flush()
    finally:
        os._exit(1)
