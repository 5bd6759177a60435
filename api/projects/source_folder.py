"""The files of a folder, as `lexfst init` looks at them."""

import glob
import os
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from lexfst.projects.settings import FILE_NAME, is_within, is_within_or_shared

_DEEPEST = 5  # levels of folders that are searched
_MOST_FOLDERS = 2_000
_SKIPPED = {"build", "dev", "devtools", "node_modules", "venv", "__pycache__"}


class SourceFolder:
    """The files in and below a folder, by their names from there; the shallowest come first."""

    def __init__(self, path: Path, note: Callable[[Path], object]) -> None:
        self.path = path
        self._note = note
        self.names = sorted(self._walk(), key=lambda name: (name.count("/"), name))
        self.title = re.sub(r"[^\w.-]", "_", path.resolve().name) or "grammar"

    def _walk(self) -> Iterator[str]:
        self._note(self.path)
        for _, (parent, below, names) in zip(range(_MOST_FOLDERS), os.walk(self.path), strict=False):
            start = Path(parent).relative_to(self.path)
            if start.parts and FILE_NAME in names:  # another project
                below.clear()
                continue
            below[:] = sorted(x for x in below if x[0] != "." and x not in _SKIPPED and len(start.parts) < _DEEPEST)
            for name in below:
                self._note(Path(parent, name))
            for name in names:
                path = Path(parent, name)
                is_ours = not os.path.islink(path) or is_within(path, self.path)
                if name[0] != "." and str(start / name).isprintable() and is_ours and os.path.isfile(path):
                    yield (start / name).as_posix()

    def ending(self, *endings: str) -> list[str]:
        return [name for name in self.names if name.endswith(endings)]

    def exists(self, name: str) -> bool:
        """Whether this is one of `names`, or a file in a checkout of shared sources beside the folder."""
        if not name.startswith("../") or not name.isprintable():
            return name in self.names
        self._note(self.path / name)
        return is_within_or_shared(self.path / name, self.path) and os.path.isfile(self.path / name)

    def text(self, name: str) -> str:
        if not self.exists(name):
            return ""
        self._note(self.path / name)
        try:
            return (self.path / name).read_text("utf-8", "replace")
        except OSError:
            return ""

    def has(self, name: str, pattern: str) -> bool:
        return re.search(pattern, self.text(name), re.MULTILINE) is not None

    def yaml_tests(self) -> list[str]:
        return [name for name in self.ending(".yaml", ".yml") if self.has(name, r"^Tests\s*:")]

    def tests(self) -> list[str]:
        return self.shortened(self.yaml_tests() + self.ending(".pairtest"))

    def shortened(self, names: Sequence[str]) -> list[str]:
        """The names, with a pattern such as `stems/*.lexc` wherever it matches three or more and no other file."""
        kinds: dict[tuple[Path, str], list[str]] = {}
        for name in names:
            kinds.setdefault((Path(name).parent, Path(name).suffix), []).append(name)
        found = []
        for (parent, ending), members in kinds.items():
            whole = len(members) == sum(Path(name).parent == parent for name in self.ending(ending))
            found += [f"{Path(glob.escape(str(parent)), '*')}{ending}"] if whole and len(members) > 2 else members
        return found
