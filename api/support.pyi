from lexfst.building.inputs import Input as Input, kind_of as kind_of
from lexfst.building.option_names import (
    DIALECTS as DIALECTS,
    ENGINES as ENGINES,
    LIMITS as LIMITS,
    formats as formats,
)
from lexfst.compat.loading import is_compiled as is_compiled
from lexfst.compat.overwriting import protect as protect
from lexfst.compat.source_kinds import kind_by_name as kind_by_name
from lexfst.runtime.plumbing.diagnostics import (
    WARNINGS as WARNINGS,
    Source as Source,
    counted as counted,
    error as error,
    listing as listing,
    nearest as nearest,
    printable as printable,
    ranked as ranked,
    warning as warning,
)
from lexfst.runtime.plumbing.files import (
    read_bytes as read_bytes,
    read_chunks as read_chunks,
    replacing as replacing,
    write_bytes as write_bytes,
)
from lexfst.runtime.plumbing.forking import processors as processors
from lexfst.runtime.plumbing.text import decode_lines as decode_lines, source_of as source_of

__all__: list[str]
