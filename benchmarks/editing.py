"""Times the language server from an edit to its hovered forms, and watches its memory.

    python benchmarks/editing.py GRAMMAR_FOLDER... [--runs N] [--edits N]

A folder has lexicon.lexc and rules.twolc in the hfst dialect, and is not changed. Memory is read from /proc.
"""

import argparse
import asyncio
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import NamedTuple

from lsprotocol import types
from pygls.lsp.client import LanguageClient

LEXICON, RULES = "lexicon.lexc", "rules.twolc"
LEXFST = str(Path(sys.executable).with_name("lexfst"))
STEM = re.compile(r"([a-z]{4,})[^\s:;!]*:\1\S* +[^\s#]+ *;")  # both sides start with the same letters
CONTEXT = re.compile(r'[^!"]*\s_\s[^!"]*;')
BURST = 25  # edits typed in a row; then the typist waits for a hover


class Document:
    def __init__(self, client: LanguageClient, path: Path) -> None:
        self.client = client
        self.uri = path.as_uri()
        self.version = 0
        self.original = path.read_text("utf-8").split("\n")
        item = types.TextDocumentItem(self.uri, path.suffix[1:], 0, "\n".join(self.original))
        client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def put(self, line: int, text: str) -> None:
        self.version += 1
        whole_line = types.Range(types.Position(line, 0), types.Position(line + 1, 0))
        change = types.TextDocumentContentChangePartial(whole_line, f"{text}\n")
        document = types.VersionedTextDocumentIdentifier(self.version, self.uri)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    async def hover(self, line: int) -> str:
        params = types.HoverParams(types.TextDocumentIdentifier(self.uri), types.Position(line, 1))
        while True:
            answer = await self.client.text_document_hover_async(params)
            text = answer.contents.value if answer and isinstance(answer.contents, types.MarkupContent) else ""
            if not text.startswith("Still compiling"):
                return text


class Typist:
    """Each edit makes a text that the server has not seen before."""

    def __init__(self, client: LanguageClient, folder: Path) -> None:
        self.random = random.Random(1)
        self.checked: dict[str, int | None] = {}
        self.news = asyncio.Event()

        @client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def published(params: types.PublishDiagnosticsParams) -> None:
            self.checked[params.uri] = params.version
            self.news.set()

        self.lexicon, self.rules = Document(client, folder / LEXICON), Document(client, folder / RULES)
        self.idle = Document(client, folder / "lexfst.toml")
        self.stems: list[int] = []
        start = next(n for n, line in enumerate(self.rules.original) if line.startswith("Rules"))
        self.contexts = [n for n, line in enumerate(self.rules.original) if n > start and CONTEXT.match(line)]

    async def choose_stems(self) -> None:
        """Twenty that have forms."""
        lines = [number for number, line in enumerate(self.lexicon.original) if STEM.match(line)]
        for line in self.random.sample(lines, len(lines)):
            text = await self.lexicon.hover(line)
            if text.startswith(self.lexicon.original[line][:4]) and "no form" not in text:
                self.stems.append(line)
            if len(self.stems) == 20:
                return
        raise SystemExit("the lexicon has too few stems with forms")

    def letters(self) -> str:
        return "".join(self.random.choices("aeiklmnostu", k=4))

    def edit_stem(self) -> tuple[int, str]:
        """Put a new beginning on both sides of a stem. Returns its line, and how its analyses now start."""
        line, start = self.random.choice(self.stems), self.letters()
        old = self.lexicon.original[line]
        self.lexicon.put(line, start + old.replace(":", f":{start}", 1))
        return line, start + old[:4]

    def edit_rule(self) -> tuple[int, str]:
        """Give a rule one more context. Returns the line of a stem."""
        line = self.random.choice(self.contexts)
        old = self.rules.original[line]
        end = CONTEXT.match(old).end()  # type: ignore[union-attr]
        left, right = (" ".join(self.letters()[:2]) for _ in range(2))
        self.rules.put(line, f"{old[:end]} {left} _ {right} ;{old[end:]}")
        return self.random.choice(self.stems), ""

    async def forms_after(self, edit: Callable[[], tuple[int, str]]) -> float:
        """The seconds from the edit to the forms."""
        started = time.perf_counter()
        line, start = edit()
        text = await self.lexicon.hover(line)
        seconds = time.perf_counter() - started
        if not text or not text.startswith(start) or "There are errors" in text:
            raise SystemExit(f"line {line + 1} has no fresh forms:\n{text}")
        return seconds

    async def settle(self) -> None:
        """Wait for all checks. An open file without diagnostics is published only after the last of them."""
        self.idle.put(0, f"# {self.idle.version}")
        while self.checked.get(self.idle.uri) != self.idle.version:
            self.news.clear()
            await self.news.wait()
        await asyncio.sleep(1)  # in which the workers give back the memory that they have done with


class Result(NamedTuple):
    stem: float
    rule: float
    memory_before: float
    memory_after: float


def megabytes(pid: int) -> float:
    """Resident memory of a process with its children."""
    own = int(re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) / 1024
    listed = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, text=True).stdout
    return own + sum(megabytes(int(child)) for child in listed.split())


async def edit(folder: Path, runs: int, edits: int) -> Result:
    client = LanguageClient("benchmark", "1")
    await client.start_io(LEXFST, "lsp")
    await client.initialize_async(types.InitializeParams(types.ClientCapabilities(), root_uri=folder.as_uri()))
    typist = Typist(client, folder)
    await typist.choose_stems()
    times: list[list[float]] = [[], []]
    for _ in range(runs):
        for found, change in zip(times, (typist.edit_stem, typist.edit_rule), strict=True):
            found.append(await typist.forms_after(change))
    assert client._server
    await typist.settle()
    before = megabytes(client._server.pid)
    for number in range(1, edits + 1):
        change = typist.edit_rule if number % 5 == 0 else typist.edit_stem
        if number % BURST:
            change()
            await asyncio.sleep(0.005)
        else:
            await typist.forms_after(change)
        if number in (edits // 2, edits):
            await typist.settle()
    after = megabytes(client._server.pid)
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()
    return Result(median(times[0]), median(times[1]), before, after)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--runs", type=int, default=15, help="timed edits of each kind")
    parser.add_argument("--edits", type=int, default=1000, help="edits between the two readings of memory")
    arguments = parser.parse_args()
    print(f"| Grammar | Stem edit | Rule edit | Memory | After {arguments.edits} edits |")
    print("|---|---:|---:|---:|---:|")
    for source in arguments.folders:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            for file in (LEXICON, RULES):
                shutil.copyfile(source / file, folder / file)
            project = f'#\ndialect = "hfst"\nlexc = ["{LEXICON}"]\nrules = ["{RULES}"]\noutput = "all.net"\n'
            (folder / "lexfst.toml").write_text(project)
            stem, rule, before, after = asyncio.run(edit(folder, arguments.runs, arguments.edits))
        cells = [f"{stem:.2f} s", f"{rule:.2f} s", f"{before:.0f} MB", f"{after:.0f} MB"]
        print(f"| {source.name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
