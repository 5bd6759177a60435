"""Sending diagnostics to the editor, which shows them as marks in the text.

The workspace gives them by steps, one for each `Check`: the lexicon, a file of rules, the tests. The protocol
wants all diagnostics of one file in one message.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection
from pathlib import Path

from lsprotocol import types

from lexfst import Diagnostic
from lexfst.cli.lsp.buffers import Buffers

_MOST_IN_A_FILE = 1_000
_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "note": types.DiagnosticSeverity.Information,
}
_NAME = re.compile(r'"[^"]*"|(?:%.|[^\s;])+|.?')


class Publisher:
    """What a step has found stays until that step has run again, so that marks do not flicker."""

    def __init__(self, buffers: Buffers, send: Callable[[types.PublishDiagnosticsParams], None]) -> None:
        self._buffers = buffers
        self._send = send
        self._by_step: dict[str, tuple[Diagnostic, ...]] = {}
        self._published: dict[str, list[Diagnostic]] = {}
        self._uris: dict[str, str] = {}  # for each file, the URI under which its diagnostics were last sent
        self._edited: set[str] = set()

    def edited(self, path: Path) -> None:
        """Note an edit. The editor moves marks with the text, so this file's are sent again even if unchanged."""
        self._edited.add(str(path))

    def take(self, step: str, found: tuple[Diagnostic, ...]) -> None:
        self._by_step[step] = found

    def finish(self, steps: Collection[str]) -> None:
        """End a round of checks that had just these steps. What any other step found earlier is dropped."""
        self._by_step = {step: found for step, found in self._by_step.items() if step in steps}
        self.publish(self._edited)
        self._edited = set()

    def publish(self, even_unchanged: Collection[str] = ()) -> None:
        by_file: dict[str, list[Diagnostic]] = defaultdict(list)
        for item in dict.fromkeys(item for found in self._by_step.values() for item in found):
            by_file[item.place.file if item.place else ""].append(item)
        for file in sorted({*by_file, *self._published, *even_unchanged}):
            items = by_file.get(file, [])
            uri = self._buffers.uri_of(file)
            is_respelt = self._uris.get(file, uri) != uri  # as when the file is opened or closed
            if is_respelt:
                self._send(types.PublishDiagnosticsParams(self._uris[file], []))
            if is_respelt or file in even_unchanged or items != self._published.get(file, []):
                shown = sorted(items, key=lambda item: item.severity != "error")[:_MOST_IN_A_FILE]
                buffer = self._buffers.by_path.get(Path(file))
                version = buffer.version if buffer else None
                self._send(types.PublishDiagnosticsParams(uri, list(map(self._converted, shown)), version))
        self._uris = {file: self._buffers.uri_of(file) for file in by_file}
        self._published = dict(by_file)

    def _converted(self, item: Diagnostic) -> types.Diagnostic:
        """A test is marked to the end of its line, and anything else for the length of a name."""
        assert item.place
        start, name = item.place, _NAME.match(item.place.text, item.place.column - 1)
        end = len(start.text.rstrip()) if item.kind == "test" or not name else name.end()
        return types.Diagnostic(
            self._buffers.range(start, start._replace(column=max(start.column, end + 1))),
            "\n".join(filter(None, [item.message, item.hint])),
            _SEVERITIES[item.severity],
            code=item.kind or None,
            source="lexfst",
        )
