"""The twolc shell: one grammar, and the rules compiled from it."""

import shlex
from collections.abc import Iterator
from typing import Any, ClassVar

import lexfst
from lexfst import Net, Place, RuleSet
from lexfst.cli import console
from lexfst.cli.check_all_output import STARS
from lexfst.cli.progress import progress
from lexfst.cli.shells.base import Shell
from lexfst.support import Input, counted, error, read_bytes, source_of, write_bytes


class TwolcShell(Shell):
    NAME = "twolc"
    PURPOSE = "Compiles two-level rules and tests them."
    MENU: ClassVar = {
        "Rules": "read-grammar",
        "Transducers": "install-binary save-binary save-tabular",
        "Lexicon": "install-lexicon uninstall-lexicon",
        "Compilation": "compile redo intersect",
        "Testing": "lex-test lex-test-file pair-test pair-test-file",
        "Switches": "closed-sigma quit-on-fail resolve time trace",
        "Display": "labels list-rules show show-rules banner storage switches",
        "Help": "completion help history ? quit",
    }
    SWITCHES: ClassVar = {
        "closed-sigma": (False, "compile makes rules that reject any symbol which the grammar does not mention."),
        "quit-on-fail": (False, "the first command that fails ends the program."),
        "resolve": (True, "compile resolves conflicts between rules. Only the xerox dialect starts with it on."),
        "time": (False, "each command's time is printed."),
        "trace": (False, "compile prints each stage and rule with its time."),
    }

    def __init__(self, quiet: bool, settings: dict[str, Any]) -> None:
        super().__init__(quiet, settings)
        self.switches["resolve"] = settings["dialect"] in (None, "xerox")
        self.grammar: Input | None = None
        self.compiled: RuleSet | None = None
        self.lexicon: Net | None = None

    @property
    def rules(self) -> RuleSet:
        if self.compiled is None:
            raise error("there are no compiled rules yet", hint="Use read-grammar and compile, or install-binary.")
        return self.compiled

    def read_so_far(self) -> Input:
        if self.grammar is None:
            raise error("no grammar has been read", hint="Use read-grammar first.")
        return self.grammar

    def sizes(self) -> dict[str, tuple[int, int]]:
        loaded = {"Rules": self.compiled, "Lexicon": self.lexicon}
        return {name: (content.states, content.arcs) for name, content in loaded.items() if content is not None}

    def two_files(self, argument: str) -> tuple[list[tuple[Place, str]], str]:
        """The lines of an input file that are neither blank nor comments, and the output file."""
        try:
            names = [*shlex.split(argument), "", ""]
        except ValueError:
            raise error("a quotation mark is not closed") from None
        path = self.ask_file(names[0], "Input file: ")
        lines = source_of(str(path), read_bytes(path), self.settings["encoding"]).text.split("\n")
        found = [
            (Place(str(path), n, 1, line), line.strip())
            for n, line in enumerate(lines, 1)
            if line.strip()[:1] not in ("", "!")
        ]
        return found, self.ask_output(names[1], "Output file (- = stdout): ", text=True)

    def deliver(self, lines: list[str], output: str) -> None:
        if output == "-":
            console.show("\n".join(lines))
        else:
            write_bytes(output, "".join(f"{line}\n" for line in lines).encode())

    def questions(self, argument: str, prompt: str) -> Iterator[str]:
        """The strings to test: the argument, if there is one.

        Otherwise they are asked for, up to an empty line or, in a script, up to the next command.
        """
        yield self.ask(argument, prompt, any_text=True)
        while not argument and (
            self.lines.interactive or (self.lines.peek() or "?").split(" ")[0] not in self.commands
        ):
            answer = (self.lines.read(prompt) or "").strip()
            if not answer:
                return
            yield answer

    def forms(self, lexical: str) -> list[str]:
        found = self.rules.generate(lexical)
        console.remark(found.note)
        return found or [STARS]

    def verdict(self, lexical: str, surface: str) -> list[str]:
        return [f"REJECTED: {rejection}" for rejection in self.rules.test_pair(lexical, surface)] or ["ACCEPTED"]

    def do_read_grammar(self, argument: str) -> None:
        """FILE: read a grammar and check its syntax."""
        path = self.ask_file(argument)
        grammar = Input(str(path), read_bytes(path), self.settings["encoding"])
        names = lexfst.rule_names(grammar, **self.settings)
        self.grammar = grammar
        self.tell(f"Read {counted(len(names), 'rule')} from '{self.grammar.name}'.")

    def do_compile(self, _: str) -> None:
        """: compile the grammar that was read, one transducer for each rule."""
        with progress() as announce:
            options: dict[str, Any] = self.settings | {"resolve": self.switches["resolve"], "progress": announce}
            rules = lexfst.compile_twolc(self.read_so_far(), lexicon=self.lexicon, **options)
        self.warn(rules)
        for stage, seconds in rules.timings or [("all from the cache", 0.0)] if self.switches["trace"] else ():
            console.show(f"{stage}: {seconds:.3f} s")
        self.compiled = rules.closed() if self.switches["closed-sigma"] else rules
        self.tell(f"Compiled {counted(len(rules), 'rule')}.")

    def do_redo(self, _: str) -> None:
        """: read the same grammar file again, and compile it."""
        self.do_read_grammar(self.read_so_far().name)
        self.do_compile("")

    def do_intersect(self, argument: str) -> None:
        """[NAME]: replace the rules by their intersection, which may be very large."""
        self.compiled = self.rules.intersected(argument or "all rules")
        self.do_list_rules("")

    def do_install_binary(self, argument: str) -> None:
        """FILE: load compiled rules."""
        self.compiled = lexfst.load_rules(self.ask_file(argument))
        self.tell(f"Installed {counted(len(self.compiled), 'rule')}.")

    def do_save_binary(self, argument: str) -> None:
        """FILE: save the rules, for lexc's read-rules or lexfst compose."""
        self.rules.save(self.ask_output(argument))
        self.tell("Done.")

    def do_save_tabular(self, argument: str) -> None:
        """FILE: save the rules as PC-KIMMO tables."""
        console.report(self.rules.save(console.destination(self.ask_output(argument, text=True)), "kimmo"))
        self.tell("Done.")

    def do_install_lexicon(self, argument: str) -> None:
        """FILE: load a net; compile then reports only the conflicts that its lower strings can meet."""
        self.lexicon = lexfst.build(self.ask_file(argument), **self.settings)
        self.inputs.update(self.lexicon.files)
        self.tell("Done.")

    def do_uninstall_lexicon(self, _: str) -> None:
        """: forget the installed lexicon."""
        self.lexicon = None
        self.tell("Done.")

    def do_lex_test(self, argument: str) -> None:
        """[STRING]: print the surface forms of a lexical string, or of each that you type up to an empty line."""
        for lexical in self.questions(argument, "Lexical string: "):
            console.show("\n".join(self.forms(lexical)))

    def do_lex_test_file(self, argument: str) -> None:
        """INPUT OUTPUT: do lex-test on each line of a file."""
        lines, output = self.two_files(argument)
        self.deliver([f"{lexical}  {form}" for _, lexical in lines for form in self.forms(lexical)], output)

    def do_pair_test(self, argument: str) -> None:
        """[LEXICAL SURFACE]: run two aligned strings, with 0 for a gap, and name each rule that rejects them."""
        first, second = [*argument.split(None, 1), "", ""][:2]
        for lexical in self.questions(first, "Lexical string: "):
            console.show("\n".join(self.verdict(lexical, self.ask(second, "Surface string: ", any_text=True))))

    def do_pair_test_file(self, argument: str) -> None:
        """INPUT OUTPUT: do pair-test on each two lines of a file. It fails if a pair of strings is rejected."""
        lines, output = self.two_files(argument)
        if len(lines) % 2:
            raise error("this lexical string has no surface string after it", lines[-1][0])
        tests = [
            (upper, lower, self.verdict(upper, lower))
            for (_, upper), (_, lower) in zip(lines[::2], lines[1::2], strict=True)
        ]
        self.deliver([line for upper, lower, verdict in tests for line in (upper, lower, *verdict, "")], output)
        if rejected := sum(verdict != ["ACCEPTED"] for _, _, verdict in tests):
            raise error(f"{rejected} of {counted(len(tests), 'pair')} of strings rejected")
        self.tell(f"All {len(tests)} accepted.")

    def do_labels(self, _: str) -> None:
        """: print the feasible pairs."""
        self.show_labels(self.rules.declared)

    def do_list_rules(self, _: str) -> None:
        """: print each rule's name and size."""
        for number, (name, (states, arcs)) in enumerate(zip(self.rules.names, self.rules.sizes, strict=True), 1):
            console.show(f'{number:3} "{name}": {counted(states, "state")}, {counted(arcs, "arc")}')

    def do_show(self, argument: str) -> None:
        """NAME | NUMBER: print one rule as a transition table over classes of pairs."""
        names, name = self.rules.names, self.ask(argument, "Rule name: ").removeprefix('"').removesuffix('"')
        console.show(
            self.rules.table(int(name) - 1 if name.isdecimal() and int(name) and name not in names else name)
        )

    def do_show_rules(self, _: str) -> None:
        """: print every rule as a transition table."""
        console.show("\n\n".join(map(self.rules.table, range(len(self.rules)))))

    def do_switches(self, _: str) -> None:
        """: print the switches."""
        print(self.settings_of())

    def do_history(self, _: str) -> None:
        """: print what has been typed; the arrow keys bring it back."""
        console.show("\n".join(f"{number:4} {line}" for number, line in enumerate(self.history, 1)))

    def do_completion(self, _: str) -> None:
        """: say how to type less."""
        print("Tab completes commands and file names. A command may be cut short to any start that no other has.")


def main() -> None:
    TwolcShell.launch()
