"""Nets: their symbols, their algebra and its engine, flags, paths, look-up and OpenFst's files."""
