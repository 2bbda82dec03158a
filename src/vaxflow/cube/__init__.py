"""Cubes: assembled from solved cases, stored, summarised over draws, and compared."""
