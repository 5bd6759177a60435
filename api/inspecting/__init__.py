"""Asking about a grammar or a net: explanations, tests, check-all, coverage, differences and drawings."""
