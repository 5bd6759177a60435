"""Kernels for look-up and for listing paths, with and without flag diacritics."""
