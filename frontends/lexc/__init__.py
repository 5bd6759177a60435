"""The lexc language."""
