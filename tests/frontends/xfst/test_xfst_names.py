"""The names that an editor finds in a script."""

from lexfst.frontends.names import Declared
from lexfst.frontends.xfst.names import XfstNames
from lexfst.runtime.plumbing.diagnostics import Source


def test_a_refused_command_does_not_stop_the_reading():
    names = XfstNames(Source("main.xfst", "define Vowel a | e ;\nview net\nregex Vowel ;\n"))
    declared = Declared(declaration.mention.name for declaration in names.declarations)
    assert [mention.name.text for mention in names.mentions(declared)] == ["Vowel", "Vowel"]
