"""What has nothing to do with automata: diagnostics, limits, text, files and worker processes."""
