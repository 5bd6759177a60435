"""Runs the stand-in that the first argument names."""

from lexfst.cli.shims.table import main

main()
