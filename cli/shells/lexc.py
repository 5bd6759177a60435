"""The lexc shell. It has three registers: the lexicon SOURCE, the RULES, and the RESULT of composing them."""

import time
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import lexfst
from lexfst import Net, RuleSet
from lexfst.cli import console
from lexfst.cli.check_all_output import STARS, write_check
from lexfst.cli.progress import progress
from lexfst.cli.shells.base import Cancelled, Shell
from lexfst.cli.shells.keyboard import Lines
from lexfst.support import counted, error, read_bytes, source_of, write_bytes

_FILLED_BY = {
    "SOURCE": "compile-source or read-source",
    "RULES": "read-rules",
    "RESULT": "compose-result or read-result",
}


class _Register(NamedTuple):
    origin: str
    content: Net | RuleSet
    on_disk: bool = False

    def figures(self) -> str:
        if isinstance(self.content, RuleSet):
            return f"{counted(len(self.content), 'transducer')}."
        net = self.content
        words = "cyclic" if net.paths is None else counted(net.paths, "word")
        return f"{counted(net.states, 'state')}, {counted(net.arcs, 'arc')}, {words}."


class _Recording(NamedTuple):
    file: str
    start: int  # in the history


class LexcShell(Shell):
    NAME = "lexc"
    PURPOSE = "Compiles lexicons, composes them with two-level rules and checks the result."
    MENU: ClassVar = {
        "Source": "compile-source read-source result-to-source save-source invert-source",
        "Rules": "read-rules",
        "Result": "read-result save-result source-to-result invert-result",
        "Composition": "compose-result extract-surface-forms",
        "Checking": "check-all lookdown lookup random",
        "Switches": "singles duplicates failures time verbose",
        "Scripts": "begin-script end-script run-script",
        "Display": "banner labels status storage",
        "Help": "help ? quit",
    }
    SWITCHES: ClassVar = {
        "singles": (False, "check-all lists the words that have one form."),
        "duplicates": (True, "check-all lists the words that have several forms."),
        "failures": (True, "check-all lists the words that have no form."),
        "time": (False, "each command's time is printed."),
        "verbose": (False, "the stages of compiling and composing are printed."),
    }

    def __init__(self, quiet: bool, settings: dict[str, Any]) -> None:
        super().__init__(quiet, settings)
        self.registers: dict[str, _Register] = {}
        self.recording: _Recording | None = None
        self.scripts: list[Path] = []

    def main(self) -> int:
        status = super().main()
        if self.recording:
            self.history += [] if not self.running else ["quit"]
            self.do_end_script("")
        return status

    def register(self, name: str) -> _Register:
        if name not in self.registers:
            raise error(f"there is no {name} yet", hint=f"Use {_FILLED_BY[name]} first.")
        return self.registers[name]

    def net(self, name: str) -> Net:
        content = self.register(name).content
        assert isinstance(content, Net)
        return content

    def fill(self, name: str, origin: str, content: Net | RuleSet, on_disk: bool = False) -> None:
        self.warn(content)
        for stage, seconds in content.timings if self.switches["verbose"] else ():
            self.tell(f"{stage}: {seconds:.3f} s")
        register = _Register(origin, content, on_disk)
        self.tell(f"{name}: {register.figures()}")
        self.registers[name] = register

    def opened(self, argument: str) -> Path:
        path = self.ask_file(argument)
        self.tell(f"Opening '{path}'...")
        return path

    def read(self, name: str, argument: str) -> None:
        path = self.opened(argument)
        net = lexfst.load_net(path)
        unsaved = name in self.registers and not self.registers[name].on_disk
        if (
            unsaved
            and self.choose(f"The present {name} has not been saved. Replace it, (y)es or (n)o?", ["yes", "no"])
            == "no"
        ):
            raise Cancelled
        self.fill(name, str(path), net, on_disk=True)

    def save(self, name: str, argument: str) -> None:
        register = self.register(name)
        output = self.ask_output(argument)
        self.tell(f"Opening '{output}'...")
        register.content.save(output)
        self.registers[name] = register._replace(on_disk=True)
        self.tell("Done.")

    def chosen_net(self) -> Net:
        name = "RESULT" if "RESULT" in self.registers else "SOURCE"
        if {"SOURCE", "RESULT"} <= self.registers.keys():
            name = self.choose("Use (s)ource or (r)esult?", ["result", "source"]).upper()
        net = self.net(name)
        self.tell(f"NOTE: Using {name}.")
        return net

    def look(self, argument: str, upward: bool) -> None:
        net = self.chosen_net()
        found = (net.lookup if upward else net.lookdown)(self.ask(argument, "Word: ", any_text=True))
        console.show("\n".join(found or [STARS]))
        console.remark(found.note)

    def sizes(self) -> dict[str, tuple[int, int]]:
        contents = {name: register.content for name, register in self.registers.items()}
        return {name: (content.states, content.arcs) for name, content in contents.items()}

    def do_compile_source(self, argument: str) -> None:
        """FILE: compile a lexicon into SOURCE."""
        path = self.opened(argument)
        with progress() as announce:
            net = lexfst.compile_lexc(path, progress=announce, **self.settings)
        self.tell(", ".join(f"{name}...{size}" for name, size in net.sublexicons))
        self.fill("SOURCE", str(path), net)

    def do_read_source(self, argument: str) -> None:
        """FILE: load a saved net into SOURCE."""
        self.read("SOURCE", argument)

    def do_read_result(self, argument: str) -> None:
        """FILE: load a saved net into RESULT."""
        self.read("RESULT", argument)

    def do_read_rules(self, argument: str) -> None:
        """FILE: load compiled rules, or any saved net, into RULES."""
        path = self.opened(argument)
        loaded = lexfst.load(path)
        rules = lexfst.load_rules(path) if isinstance(loaded, Net) else loaded
        self.registers["RULES"] = _Register(str(path), loaded if len(rules) == 1 else rules, on_disk=True)
        self.tell(f"{counted(len(rules), 'net')} read.")

    def do_save_source(self, argument: str) -> None:
        """FILE: save SOURCE as an OpenFst binary."""
        self.save("SOURCE", argument)

    def do_save_result(self, argument: str) -> None:
        """FILE: save RESULT as an OpenFst binary."""
        self.save("RESULT", argument)

    def do_result_to_source(self, _: str) -> None:
        """: move RESULT to SOURCE, for the next step of a cascade."""
        self.registers["SOURCE"] = self.register("RESULT")
        del self.registers["RESULT"]
        self.tell("Done.")

    def do_source_to_result(self, _: str) -> None:
        """: copy SOURCE to RESULT, so that check-all can list it."""
        self.registers["RESULT"] = self.register("SOURCE")
        self.tell("Done.")

    def do_invert_source(self, _: str) -> None:
        """: swap the sides of SOURCE."""
        self.fill("SOURCE", self.register("SOURCE").origin, self.net("SOURCE").inverted())

    def do_invert_result(self, _: str) -> None:
        """: swap the sides of RESULT."""
        self.fill("RESULT", self.register("RESULT").origin, self.net("RESULT").inverted())

    def do_compose_result(self, _: str) -> None:
        """: put SOURCE under RULES, giving RESULT."""
        source, rules = self.register("SOURCE"), self.register("RULES")
        with progress() as announce:
            net = lexfst.compose(
                self.net("SOURCE"), rules.content, engine=self.settings["engine"], progress=announce
            )
        self.fill("RESULT", f"{source.origin}+{rules.origin}", net)

    def do_extract_surface_forms(self, _: str) -> None:
        """: keep only the lower side of RESULT."""
        self.fill("RESULT", self.register("RESULT").origin, self.net("RESULT").surface_forms())

    def do_check_all(self, argument: str) -> None:
        """FILE: write what RESULT makes of each word of SOURCE, to the screen if FILE is -. The switches
        singles, duplicates and failures choose the words. For a cyclic SOURCE, the shortest failures are listed."""
        source, result = self.net("SOURCE"), self.net("RESULT")
        names = "singles", "duplicates", "failures"
        flags = f"FLAGS: {self.settings_of(*names)}."
        self.tell(flags)
        output = self.ask_output(argument, "Output file (- = stdout) [cancel]: ", text=True)
        origins = [f"{name}: {self.registers[name].origin}" for name in ("SOURCE", "RESULT")]
        singles, duplicates, failures = (self.switches[name] for name in names)
        check = lexfst.check_all(source, result, singles=singles, duplicates=duplicates, failures=failures)
        write_check(check, output, ["=" * 34, time.ctime(), *origins, flags, "=" * 34])

    def do_lookup(self, argument: str) -> None:
        """WORD: print the upper strings of a lower string."""
        self.look(argument, upward=True)

    def do_lookdown(self, argument: str) -> None:
        """WORD: print the lower strings of an upper string."""
        self.look(argument, upward=False)

    def do_random(self, _: str) -> None:
        """: print 15 random lower strings."""
        console.show("\n".join(form for _, form in self.chosen_net().random()))

    def do_labels(self, argument: str) -> None:
        """1 | 2 | 3: print the symbol pairs of SOURCE, RULES or RESULT."""
        if not argument:
            print("1 = SOURCE, 2 = RULES, 3 = RESULT.")
        answer = self.ask(argument, "Choose 1, 2, or 3 [Cancel]: ").upper()
        name = dict(zip("123", _FILLED_BY, strict=True)).get(answer, answer)
        if name not in _FILLED_BY:
            raise error("choose 1, 2 or 3")
        content = self.register(name).content
        self.show_labels(content.declared if isinstance(content, RuleSet) else content.labels)

    def do_status(self, _: str) -> None:
        """: print what the registers hold, and the switches."""
        for name in _FILLED_BY:
            register = self.registers.get(name)
            console.show(f"{name}: {register.origin} = {register.figures()}" if register else f"{name}: empty.")
        print(f"Switches: {self.settings_of()}")

    def do_begin_script(self, argument: str) -> None:
        """FILE: record the commands from here to end-script."""
        if self.recording:
            raise error(f"'{self.recording.file}' is being recorded already", hint="Use end-script first.")
        output = self.ask_output(argument, text=True)
        self.recording = _Recording(output, len(self.history))
        self.tell(f"Recording into '{self.recording.file}' until end-script.")

    def do_end_script(self, _: str) -> None:
        """: stop recording, and write the script."""
        if not self.recording:
            raise error("no script is being recorded")
        path, start = self.recording
        write_bytes(console.destination(path), "".join(f"{line}\n" for line in self.history[start:-1]).encode())
        self.recording = None
        self.tell(f"Wrote '{path}'.")

    def do_run_script(self, argument: str) -> None:
        """FILE: run the commands in a file."""
        path = self.ask_file(argument)
        if path.resolve() in self.scripts:
            raise error(f"the script '{path}' runs itself")
        script = Lines([source_of(str(path), read_bytes(path), self.settings["encoding"]).text], not self.quiet)
        outer, self.lines, recorded = self.lines, script, len(self.history)
        self.scripts.append(path.resolve())
        try:
            self.loop()
        finally:
            self.lines = outer
            self.scripts.pop()
            self.inputs.discard(path)  # once it has run, it may be recorded anew
            del self.history[recorded:]


def main() -> None:
    LexcShell.launch()
