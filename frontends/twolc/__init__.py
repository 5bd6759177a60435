"""The twolc language."""
