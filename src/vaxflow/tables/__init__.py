"""A user's file to values: its cells, then their layout, then the values by that layout."""
