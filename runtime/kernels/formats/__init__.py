"""Kernels that read and write the states and arcs of other toolkits' files."""
