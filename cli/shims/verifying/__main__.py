"""One call of a verifying stand-in.

    python -m lexfst.cli.shims.verifying STAND-INS-FOLDER REAL-COMMAND NAME ARGUMENT...

Only the real command touches the build. Ours makes a dry run, in which its files go into a separate folder. Ours
and the comparison each run in a child process, so no fault in them can change the output or the exit status.
"""

import os
import shutil
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from lexfst import LexfstError, tools
from lexfst.cli import console
from lexfst.cli.shims import dispatch
from lexfst.cli.shims.verifying import comparison, processes
from lexfst.cli.shims.verifying.arguments import INTERPRETERS, Arguments
from lexfst.cli.shims.verifying.processes import Exit, Signals, StandardInput
from lexfst.cli.shims.verifying.verdicts import (
    DIFFERENT,
    EQUAL,
    REFUSED,
    SAMPLED,
    UNCOMPARED,
    Finding,
    Record,
    Verdict,
    worst,
)

# The CPU time that ours and the comparison may each take: this much, plus ten times that of the real command.
_SECONDS = 600


class Verification:
    def __init__(self, record: Record, real: str, arguments: Arguments) -> None:
        self._record = record
        self._real_command = [real, *arguments.words]
        self._arguments = arguments
        self._dry_run = tools.DryRun(record.folder)
        self._signals = Signals()
        self._start_up = time.process_time()  # a plain stand-in takes as long to start
        self._input = StandardInput(record.standard_input, arguments.reads_standard_input())
        self._piped = processes.keep_piped_operands(arguments.values(), record.folder)
        record.real_output.touch()
        self._began = record.real_output.stat().st_ctime_ns  # by the file system's clock, to compare with files
        self._has_copies = True
        self._ours_ran_first = False
        self._real = Exit(0, 0.0)
        self._ours: Exit | None = None

    def run(self) -> int:
        """Gives the real command's status."""
        if self._arguments.name in INTERPRETERS:  # a script may save over what it loads, so ours must read first
            self._input.take_all_if_quick()
            if self._input.is_whole and not self._why_not_comparable():
                self._run_ours()
                self._ours_ran_first = True
        if self._signals.received:
            return -self._signals.received
        self._real, self._has_copies = processes.run_real(
            self._real_command, self._input, self._record.real_output, self._signals
        )
        processes.detach_from_pipeline()
        with suppress(OSError, LexfstError):  # without room for the record, the build still goes on
            self._verify()
        return -self._signals.received if self._signals.received and not self._real.status else self._real.status

    def _verify(self) -> None:
        why_not = self._why_not_comparable()
        self._save(Finding(UNCOMPARED, why_not or "the comparison did not finish"))
        if not why_not and self._ours is None:
            self._run_ours()
        if not why_not and not self._signals.received:
            self._run_in_child(self._compare, Path(os.devnull), Path(os.devnull), self._record.comparison_messages)
        if self._record.verdict().outcome in (EQUAL, SAMPLED):
            shutil.rmtree(self._record.folder)
        else:
            self._keep_files()

    def _why_not_comparable(self) -> str:
        """Why the two commands cannot be compared, or the empty string if they can.

        Ours must get the same input as the real command, and the real command's output must have been copied whole.
        """
        if self._input.is_typed:
            return "its input is typed at a terminal"
        if self._real.status < 0 or self._signals.received:
            return "the real command was ended by a signal"
        if not self._has_copies:
            return "its output was not read to the end, or no copy could be kept"
        if any(Path(value).is_fifo() for value in self._named_files() if not value.startswith("/dev/")):
            return "it names a pipe, which can be read only once"
        return ""

    def _named_files(self) -> list[str]:
        return [value for value in self._arguments.values() if os.path.exists(value)]

    def _run_in_child(self, work: Callable[[], int], *streams: Path) -> Exit:
        return processes.run_in_child(work, streams, _SECONDS + 10 * self._real.seconds, self._signals)

    def _run_ours(self) -> None:
        def work() -> int:
            with self._dry_run:
                return console.status_of(lambda: dispatch.run(self._arguments.name, self._arguments.words))

        record = self._record
        self._rewind_operands()
        self._ours = self._run_in_child(work, record.standard_input, record.our_output, record.our_messages)
        self._rewind_operands()

    def _rewind_operands(self) -> None:
        for descriptor in self._piped:
            os.lseek(descriptor, 0, os.SEEK_SET)

    def _compare(self) -> int:
        try:
            self._save(self._finding())
        except LexfstError as failure:
            self._save(Finding(UNCOMPARED, failure.diagnostics[-1].message))
        return 0

    def _finding(self) -> Finding:
        assert self._ours
        record, real, ours = self._record, self._real.status, self._ours.status
        if ours and self._arguments.name == "hfst-pmatch2fst" and self._wrote_nothing():
            return Finding(EQUAL)  # that is how the real command fails
        if ours and not real:
            return Finding(REFUSED, _error_message(record.our_messages.read_text("utf-8", "replace"), ours))
        if real and not ours:
            return Finding(DIFFERENT, f"the real tool fails with the status {real}, and lexfst does not")
        real_output, our_output = record.real_output.read_bytes(), record.our_output.read_bytes()
        if real and (self._arguments.name != "hfst-pair-test" or not our_output):  # which fails if a test does
            return Finding(EQUAL)
        if self._arguments.prints_progress() and not our_output:
            real_output = b""
        printed = comparison.compare_outputs("standard output", real_output, our_output, self._arguments)
        finding = worst([printed, *comparison.compare_files(self._dry_run.written(), self._began, self._arguments)])
        if finding.outcome == DIFFERENT and (changed := self._changed_input()):
            return Finding(UNCOMPARED, f"{changed} was written over before lexfst could read it")
        return finding

    def _wrote_nothing(self) -> bool:
        named = self._arguments.output()
        return not os.path.isfile(output := named or self._record.real_output) or not os.path.getsize(output)

    def _changed_input(self) -> str | None:
        """A file that ours both reads and writes, if the real command ran first and so may have changed it."""
        both = self._dry_run.read().keys() & self._dry_run.written().keys()
        return None if self._ours_ran_first else min(both, default=None)

    def _save(self, finding: Finding) -> None:
        command = [self._arguments.name, *self._arguments.words]
        ours = self._ours.seconds + self._start_up if self._ours else 0.0
        self._record.save(Verdict(command, os.getcwd(), *finding, self._real.seconds, ours))

    def _keep_files(self) -> None:
        """Copy the real command's output files, and the inputs that ours never opened, into the record.

        The build may soon remove them. The dry run has already copied the inputs that ours did open.
        """
        read, written = self._dry_run.read(), self._dry_run.written()
        inputs = {os.path.realpath(value) for value in self._named_files()} - read.keys() - written.keys()
        for names, folder in ((inputs, self._record.inputs), (written, self._record.real_files)):
            for name in filter(os.path.isfile, names):
                copy = folder / name.lstrip(os.sep)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(name, copy)


def _error_message(messages: str, status: int) -> str:
    """The first error that our command printed, or else its last line."""
    if status < 0:
        return f"lexfst was ended by the signal {signal.Signals(-status).name}"
    lines = messages.splitlines() or [f"lexfst fails with the status {status}"]
    return next((line for line in lines if "error: " in line), lines[-1])


def _exec(command: list[str]) -> NoReturn:
    for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores them
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execv(command[0], command)
    except OSError as failure:
        console.say(f"lexfst: error: cannot run {command[0]}: {failure.strerror}")
        os._exit(127)


def _has_standard_streams() -> bool:
    return None not in (sys.stdin, sys.stdout, sys.stderr)


def main() -> NoReturn:
    folder, real, name, *words = sys.argv[1:]
    arguments = Arguments(name, words)
    if arguments.asks_about_the_program() or not _has_standard_streams() or not os.access(real, os.X_OK):
        _exec([real, *words])
    try:
        verification = Verification(Record.begin(Path(folder)), real, arguments)
    except OSError as failure:
        console.say(f"{name}: warning: not verified, as no record can be kept in {folder}: {failure.strerror}")
        _exec([real, *words])
    status = verification.run()
    if status < 0:  # end as the real command did
        with suppress(OSError):
            signal.signal(-status, signal.SIG_DFL)
        os.kill(os.getpid(), -status)
    os._exit(status % 256)


if __name__ == "__main__":
    main()
