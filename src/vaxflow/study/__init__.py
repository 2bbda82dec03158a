"""A study from its datasets to its solved cases, in memory. The stages put it in files."""
