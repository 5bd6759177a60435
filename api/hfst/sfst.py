"""What SFST's commands need beyond `lexfst.compile_sfst`."""

from lexfst._net import Net
from lexfst.building.inputs import Input
from lexfst.compat import sfst
from lexfst.compat.loading import read_net


def load_sfst(source: Input) -> tuple[Net, str]:
    """A net, and the encoding in which SFST's commands would read and write its words."""
    core = read_net(source.name, source.data)
    return Net._of(core), sfst.encoding_of(source.data, core.graph.states, core.graph.arc_count)
