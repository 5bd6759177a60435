"""lexfst.toml: reading one, and working one out from the files in a folder."""
