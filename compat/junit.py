"""Test results as JUnit XML."""

from collections import defaultdict
from collections.abc import Iterable
from xml.etree import ElementTree

from lexfst.runtime.plumbing.diagnostics import Place, printable


def _text(text: str) -> str:
    return "\n".join(map(printable, text.split("\n"))).replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")


def write(outcomes: Iterable[tuple[str, Place, str]]) -> bytes:
    """One suite for each file. An outcome is a name, a place, and a problem that is empty if the test passed."""
    files: dict[str, list[tuple[str, Place, str]]] = defaultdict(list)
    for outcome in outcomes:
        files[_text(outcome[1].file)].append(outcome)
    root = ElementTree.Element("testsuites")
    for file, listed in files.items():
        failures = sum(bool(problem) for _, _, problem in listed)
        suite = ElementTree.SubElement(root, "testsuite", name=file, tests=str(len(listed)), failures=str(failures))
        for name, place, problem in listed:
            case = ElementTree.SubElement(
                suite, "testcase", name=_text(name), classname=file, file=file, line=str(place.line)
            )
            if problem:
                ElementTree.SubElement(case, "failure", message=_text(problem.partition("\n")[0])).text = _text(
                    problem
                )
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"
