"""Writes the files that come from the parameter models. Run it with `python -m tools`."""
