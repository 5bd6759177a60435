"""Nets and what is done with them, whatever language they came from."""
