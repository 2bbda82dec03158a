"""Reads a config, and checks all of it that does not depend on the data."""
