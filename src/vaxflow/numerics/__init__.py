"""Numerical methods for any plugin: arrays in, arrays out."""
