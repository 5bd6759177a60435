"""Asking the editor to report the files that change on disk.

A script may read a file of any name, so all files in the editor's folders are watched. An open file may lie
outside those folders, or its lexfst.toml may lie above them. The files around it are then watched too.
"""

import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from lsprotocol import types

from lexfst.support import kind_by_name

EVERY_FILE = "**/*"
_PROJECT_FILE = "lexfst.toml"


class Watchers:
    def __init__(self, register: Callable[[types.RegistrationParams], object]) -> None:
        self._register = register
        self._capabilities: types.DidChangeWatchedFilesClientCapabilities | None = None
        self._patterns: list[object] = []

    def start(self, capabilities: types.DidChangeWatchedFilesClientCapabilities | None) -> None:
        self._capabilities = capabilities
        self._watch(EVERY_FILE)

    def cover(self, file: Path, folders: Iterable[Path]) -> None:
        """Watch the project of an open file, unless it is within the editor's folders.

        Without a project file, the file's folder is watched but not its subfolders, since it may be a home folder.
        """
        project = next((above for above in file.parents if os.path.isfile(above / _PROJECT_FILE)), None)
        top, pattern = (project, EVERY_FILE) if project else (file.parent, "*")
        if any(map(top.is_relative_to, folders)):
            return
        if self._capabilities and self._capabilities.relative_pattern_support:
            self._watch({"baseUri": top.as_uri(), "pattern": pattern})
        else:
            self._watch(os.path.join(re.sub(r"[*?[{}]", r"[\g<0>]", str(top)), pattern))

    def _watch(self, pattern: Any) -> None:
        if self._capabilities and self._capabilities.dynamic_registration and pattern not in self._patterns:
            self._patterns.append(pattern)
            name, options = f"files {len(self._patterns)}", {"watchers": [{"globPattern": pattern}]}
            watch = types.Registration(name, types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
            self._register(types.RegistrationParams([watch]))


def is_source(path: Path) -> bool:
    """Whether the name alone says that a grammar is likely to depend on this file."""
    return path.name == _PROJECT_FILE or kind_by_name(path) != "unknown"
