"""Sampling noise: matrices from participants resampled within their age groups."""

import hashlib

import numpy as np

from vaxflow.plugin import Array
from vaxflow_survey.estimate import Estimator, Sample


def resampled_matrices(
    sample: Sample, estimator: Estimator, draws: int, seed: int, stream: str
) -> Array:
    """One matrix for each draw. A `stream` of another name gives independent draws.

    A participant is drawn with all their diaries, and the weights are computed afresh. Every group
    keeps its number of participants, so no draw has to be rejected.
    """
    name = int.from_bytes(hashlib.sha256(stream.encode()).digest())
    random = np.random.Generator(np.random.PCG64([seed, name]))

    # Participants are drawn from among those whose ages reach the same groups.
    size = len(sample.population)
    absent = np.ones((sample.participant.max() + 1, size), dtype=bool)
    absent[sample.participant[sample.diary], sample.group] = False
    group = np.unique(absent, axis=0, return_inverse=True)[1].ravel()
    by_group = np.argsort(group, kind="stable")
    sizes = np.bincount(group)
    first, among = np.repeat(sizes.cumsum() - sizes, sizes), np.repeat(sizes, sizes)

    matrices = np.empty((draws, size, size))
    for draw in range(draws):
        chosen = by_group[first + (random.random(len(group)) * among).astype(np.intp)]
        copies = np.bincount(chosen, minlength=len(group))[sample.participant]
        weights = estimator.weights(sample, copies.astype(np.float64))
        matrices[draw] = estimator.matrices(sample, weights).sum(axis=0)
    return matrices
