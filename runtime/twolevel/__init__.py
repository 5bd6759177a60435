"""Two-level rules: rule systems, intersecting composition, and the reasons for a verdict."""
