"""From sources to nets: inputs, jobs, the cache, the compiling functions, and previews."""
