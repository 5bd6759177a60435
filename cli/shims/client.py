"""Hands one call of a stand-in to the resident process of this `make`, and starts that process if there is none.

A build makes hundreds of calls, and most take less time than importing lexfst would. So this module runs in a
bare interpreter (`python -IS`), and imports nothing that is written in Python, not even `os`. Whenever anything
is amiss before the work has begun, the command runs in the ordinary way instead. See `resident` for the other end.
"""

import _signal  # type: ignore[import-not-found]
import _socket
import marshal
import posix
import resource
import sys

BEGUN = b"+"  # the resident's first answer; its second is the exit status
LISTENER = 3  # the descriptor on which it is started
_LONGEST_ADDRESS = 100
_BINDING = b"PYTHON", b"LEXFST_", b"LC_", b"LANG", b"LD_"  # variables that may count when a process starts


def main(arguments: list[str]) -> None:
    """Never returns. The first argument names the command."""
    if _signal.getsignal(_signal.SIGINT) != _signal.SIG_IGN:
        _signal.signal(_signal.SIGINT, _signal.SIG_DFL)
    try:
        connection = _hand_over(arguments)
    except OSError:
        connection = None
    if connection is None:
        posix.execv(sys.executable, [sys.executable, "-P", "-m", "lexfst.cli.shims", *arguments])
    status = connection.recv(1)
    if not status:
        sys.stderr.write(f"{arguments[0]}: error: lexfst's resident process was ended\n")
    posix._exit(status[0] if status else 1)


def _hand_over(arguments: list[str]) -> _socket.socket | None:
    if any("/dev/fd/" in argument or "/proc/self/" in argument for argument in arguments):
        return None  # descriptors that only this process has
    for stream in range(3):
        posix.fstat(stream)
    address = _address()
    if address is None:
        return None
    try:
        connection = _connect(address)
    except (FileNotFoundError, ConnectionRefusedError) as failure:
        if isinstance(failure, ConnectionRefusedError):  # the socket of one that was killed
            posix.unlink(address)
        _start_resident(address)
        connection = _connect(address)
    posix.umask(mask := posix.umask(0))
    send_request(connection, arguments, posix.environ, mask, [0, 1, 2, posix.open(".", posix.O_RDONLY)])
    return connection if connection.recv(1) == BEGUN else None


def _connect(address: bytes) -> _socket.socket:
    connection = _socket.socket(_socket.AF_UNIX)
    connection.connect(address)
    return connection


def send_request(
    channel: _socket.socket,
    arguments: list[str],
    environment: dict[bytes, bytes],
    umask: int,
    descriptors: list[int],
) -> None:
    request = marshal.dumps((arguments, environment, umask))
    numbers = b"".join(number.to_bytes(4, sys.byteorder) for number in descriptors)
    channel.sendmsg([len(request).to_bytes(4)], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, numbers)])
    channel.sendall(request)


def _address() -> bytes | None:
    """A socket in a folder that only this user can enter.

    Its name stands for all that a process inherits and cannot take on later, so a call that differs in any of it
    gets a resident of its own. The process group is one for a whole `make`.
    """
    user, environment = posix.geteuid(), posix.environ
    folder = (environment.get(b"XDG_RUNTIME_DIR") or environment.get(b"TMPDIR") or b"/tmp") + b"/lexfst-%d" % user
    if not folder.startswith(b"/"):
        return None
    if not posix.access(folder, posix.F_OK):
        try:  # noqa: SIM105 (contextlib is written in Python)
            posix.mkdir(folder, 0o700)
        except FileExistsError:
            pass
    found = posix.lstat(folder)
    if found.st_uid != user or found.st_mode & 0o170777 != 0o040700:
        return None
    limits = resource.RLIMIT_AS, resource.RLIMIT_DATA, resource.RLIMIT_CPU, resource.RLIMIT_FSIZE
    inherited = (
        (sys.executable, __file__, posix.stat(__file__).st_mtime_ns, posix.stat("/").st_dev),
        (posix.getegid(), posix.getgroups(), posix.nice(0), [resource.getrlimit(limit) for limit in limits]),
        sorted(item for item in environment.items() if item[0].startswith(_BINDING)),
    )
    code = int.from_bytes(repr(inherited).encode(errors="replace")) % 0xFFFFFFFFFFFFFFC5
    address = b"%s/%d-%x" % (folder, posix.getpgrp(), code)
    return address if len(address) <= _LONGEST_ADDRESS else None


def _start_resident(address: bytes) -> None:
    """The socket listens before the resident exists, so calls simply wait for it."""
    listener = _socket.socket(_socket.AF_UNIX)
    try:
        listener.bind(address)
    except OSError:  # another call has been quicker
        return
    listener.listen()
    if posix.fork():
        listener.close()
        return
    try:  # it must hold none of the build's pipes open
        posix.dup2(listener.fileno(), LISTENER)
        posix.set_inheritable(LISTENER, True)
        nothing = posix.open("/dev/null", posix.O_RDWR)
        for stream in range(3):
            posix.dup2(nothing, stream)
        posix.closerange(LISTENER + 1, min(posix.sysconf("SC_OPEN_MAX"), 1 << 16))
        posix.execv(sys.executable, [sys.executable, "-P", "-m", "lexfst.cli.shims.resident"])
    finally:
        posix._exit(1)
