"""Runs the stand-in that the first argument names."""

import sys

from lexfst.cli import console
from lexfst.cli.shims.install import COMMANDS

console.run(lambda: console.invoke(COMMANDS[sys.argv[1]], sys.argv[1], sys.argv[2:]))
