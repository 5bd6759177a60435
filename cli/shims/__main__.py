"""Runs the stand-in that the first argument names."""

from lexfst.cli import console
from lexfst.cli.shims.dispatch import run_first_argument

console.run(run_first_argument)
