"""Local search for the least R where gradients fail: groups that hardly mix, or not at all.

R is then the largest of several roots, with a kink at the optimum. The same problem is smooth in
more variables: the least t with s_i (K x)_i ≤ t x_i for some positive x.
"""

import numpy as np
from scipy.optimize import minimize
from scipy.sparse.csgraph import connected_components

from vaxflow.numerics.arrays import Floats
from vaxflow.numerics.budget import Limits, project
from vaxflow.numerics.objective import Objective
from vaxflow.numerics.spectral import LEAST_SCALE, perron

_LOG_RANGE = 30.0


def descend_along_kinks(radius: Objective, limits: Limits, total: float, start: Floats) -> Floats:
    """An allowed coverage, by SLSQP from `start`. The caller checks that it is better."""
    efficacy, band = radius.efficacy[0], radius.band
    groups, bands = len(band), len(start)
    classes = connected_components(radius.matrix[0] > 0, connection="strong")[1]
    matrix = radius.matrix[0] * (classes[:, None] == classes)
    vectors = np.ones((2, groups))
    scale = np.maximum(1 - efficacy * start[band], LEAST_SCALE)
    matrix /= perron(matrix, scale, vectors, np.empty(groups))[0]
    matrix *= vectors[0] / vectors[0][:, None]  # so that x starts at 1

    def parts(unknowns: Floats) -> tuple[Floats, Floats]:
        log_x = unknowns[bands:-1]
        return 1 - efficacy * unknowns[band], matrix * np.exp(log_x - log_x[:, None])

    def slack(unknowns: Floats) -> Floats:
        scale, terms = parts(unknowns)
        spare = total - limits.cost @ unknowns[:bands]
        return np.append(unknowns[-1] - scale * terms.sum(axis=1), spare / total)

    def jacobian(unknowns: Floats) -> Floats:
        scale, terms = parts(unknowns)
        sums, rows = terms.sum(axis=1), np.zeros((groups + 1, len(unknowns)))
        rows[np.arange(groups), band] = efficacy * sums
        rows[:-1, bands:-1] = scale[:, None] * (np.diag(sums) - terms)
        rows[:-1, -1], rows[-1, :bands] = 1.0, -limits.cost / total
        return rows

    aim = np.append(np.zeros(bands + groups), 1.0)
    result = minimize(
        lambda unknowns: (unknowns[-1], aim.copy()),
        np.concatenate([start, np.zeros(groups), [1.0]]),
        jac=True,
        method="SLSQP",
        bounds=[
            *zip(limits.lower, limits.upper, strict=True),
            *[(-_LOG_RANGE, _LOG_RANGE)] * groups,
            (0.0, None),
        ],
        constraints={"type": "ineq", "fun": slack, "jac": jacobian},
        options={"ftol": 1e-13, "maxiter": 100},
    )
    found = np.array(result.x[:bands])
    return project(found, *limits, total) if np.isfinite(found).all() else start
