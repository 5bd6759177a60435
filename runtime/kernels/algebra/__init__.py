"""Kernels for the algebra: building, determinizing, minimizing and combining graphs."""
