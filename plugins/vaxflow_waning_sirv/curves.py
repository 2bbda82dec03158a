"""R over ranges of rates."""

import numpy as np

from vaxflow.plugin import Array, Values
from vaxflow_waning_sirv.system import System

CURVE_POINTS = np.arange(51) / 50
SURFACE_SHARES = np.arange(41) / 40


def rate_curve(system: System, critical_rate: float, supply: float) -> Values:
    """R against the uniform rate, from 0 to twice the rates in question."""
    end = 2 * max((rate for rate in (critical_rate, supply) if rate > 0), default=0.0)
    rates = CURVE_POINTS * (end or 10 * system.vaccine_waning.max())
    plans = np.outer(rates, np.ones(len(system.shares)))
    return {"curve_rate": rates, "rate_curve": system.reproduction_number(plans)}


def surface(system: System, supply: float) -> Values:
    """R for each way of sharing `supply` among three groups."""
    first, second = np.meshgrid(SURFACE_SHARES, SURFACE_SHARES, indexing="ij")
    rest: Array = np.where(first + second < 1 + 1e-9, np.abs(1 - first - second), np.nan)
    plans = np.stack([first, second, rest], axis=-1) * supply / system.shares
    return {
        "surface_first_rate": plans[:, 0, 0],
        "surface_second_rate": plans[0, :, 1],
        "r_surface": system.reproduction_number(plans),
    }
