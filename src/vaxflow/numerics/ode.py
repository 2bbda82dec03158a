"""Adaptive integration of ODEs, compiled together with a model's right-hand side.

The method is Dormand and Prince's explicit 5(4) pair. Output comes from its interpolant, so the
steps do not depend on the times asked for, and sums that the equations conserve stay conserved.
"""

from collections.abc import Callable
from types import FunctionType
from typing import Any, Protocol, cast

import numpy as np
from numpy.typing import NDArray

from vaxflow.numerics.jit import compiled

__all__ = ["Integrate", "IntegrationError", "integrator"]

_Array = NDArray[np.float64]
_Derivatives = Callable[[float, _Array, _Array, Any], None]
_Stop = Callable[[float, _Array, Any], float]

_MOST_STEPS = 1_000_000
_EPSILON = 2.0**-52
_NODES = np.array([0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1])
_WEIGHTS = np.array(
    [
        [0, 0, 0, 0, 0, 0],
        [1 / 5, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    ]
)
_ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])
_QUARTIC = np.array(
    [
        -12715105075 / 11282082432,
        0,
        87487479700 / 32700410799,
        -10690763975 / 1880347072,
        701980252875 / 199316789632,
        -1453857185 / 822651844,
        69997945 / 29380423,
    ]
)


class IntegrationError(ArithmeticError):
    """The equations could not be solved to the tolerance."""


class Integrate(Protocol):
    """One system's integrator, which Python and compiled code can call."""

    def __call__(
        self,
        state: _Array,
        start: float,
        end: float,
        times: _Array,
        out: _Array,
        args: Any,
        rtol: float,
        atol: _Array,
        step: float,
    ) -> tuple[float, int, float]:
        """Advance `state` in place from `start` to `end`, and put it at `times[k]` in `out[k]`.

        `times` rise from `start` on; those after the time reached are left for a later call.
        Each step keeps the error of state i under `atol[i] + rtol × |state[i]|`. `step` is the
        first step to try, or 0. Returns the time reached, the rows filled and the next step.
        """


def integrator(derivatives: _Derivatives, stop: _Stop | None = None) -> Integrate:
    """The integrator of `derivatives(t, y, dy, args)`, a compiled function that fills `dy`.

    It ends early where `stop(t, y, args)`, checked after each step, has fallen to zero.
    Call this at the top level of the module that defines both functions.
    """
    if stop is not None and stop.__module__ != derivatives.__module__:
        raise ValueError("`derivatives` and `stop` must be defined in one module")
    # numba cannot cache code that takes a function as an argument or closes over one. So each
    # system gets a copy of the loop that finds them as globals, cached as part of their module.
    stop = stop or _never
    scope = {**globals(), "_derivatives": derivatives, "_stop": stop}
    loop = FunctionType(_integrate.__code__, scope)
    loop.__module__ = derivatives.__module__
    loop.__qualname__ = f"{loop.__module__}.{derivatives.__name__}.{stop.__name__}"
    return cast(Integrate, compiled(loop))


# Bound in each copy of `_integrate`.
_derivatives = cast(_Derivatives, None)
_stop = cast(_Stop, None)


def _integrate(
    state: _Array,
    start: float,
    end: float,
    times: _Array,
    out: _Array,
    args: Any,
    rtol: float,
    atol: _Array,
    step: float,
) -> tuple[float, int, float]:
    _check(state, start, end, times, out, rtol, atol)
    size = len(state)
    work = np.empty((13, size))
    slopes, curve, trial = work[:7], work[7:12], work[12]
    t, filled, steps, growth = float(start), 0, 0, 5.0
    while filled < len(times) and times[filled] == t:
        for i in range(size):
            out[filled, i] = state[i]
        filled += 1
    stopped = _stop(t, state, args) <= 0
    _derivatives(t, state, slopes[0], args)
    wanted = step if step > 0 else max((end - t) / 1000, 1e-6)

    while t < end and not stopped:
        steps += 1
        if steps > _MOST_STEPS:
            raise IntegrationError("the rates are too fast for so long a time: a million steps")
        reached = min(t + wanted, end)
        h = reached - t
        if not h > 0:
            raise IntegrationError("the solution is not finite, or changes too abruptly")
        for stage in range(1, 7):
            _advance(state, slopes, stage, h, trial)
            _derivatives(t + h * _NODES[stage], trial, slopes[stage], args)

        error = h * _error(state, trial, slopes, rtol, atol)
        factor = min(growth, max(0.2, 0.9 * error**-0.2)) if error > 0 else growth
        if error > 1:
            wanted, growth = h * factor, 1.0
            if wanted < 4 * _EPSILON * abs(t):
                wanted = 0.0
            continue
        # A step that `end` cut short says little about the next call's.
        wanted, growth = max(wanted, h * factor) if reached == end else h * factor, 5.0

        stopped = _stop(reached, trial, args) <= 0
        if stopped or (filled < len(times) and times[filled] <= reached):
            _fit(state, trial, slopes, h, curve)
        if stopped:
            before, whole = t, reached
            while reached - before > 4 * _EPSILON * max(h, abs(reached)):
                middle = (before + reached) / 2
                _interpolate(curve, (middle - t) / h, state)
                if _stop(middle, state, args) <= 0:
                    reached = middle
                else:
                    before = middle
            if reached < whole:
                _interpolate(curve, (reached - t) / h, trial)
        while filled < len(times) and times[filled] <= reached:
            if times[filled] < reached:
                _interpolate(curve, (times[filled] - t) / h, out[filled])
            else:
                for i in range(size):
                    out[filled, i] = trial[i]
            filled += 1
        for i in range(size):
            state[i] = trial[i]
            slopes[0, i] = slopes[6, i]
        t = reached
    return t, filled, wanted


@compiled
def _never(t: float, y: _Array, args: Any) -> float:
    return 1.0


@compiled
def _check(
    state: _Array, start: float, end: float, times: _Array, out: _Array, rtol: float, atol: _Array
) -> None:
    # Compiled code checks no bounds.
    if len(atol) != len(state) or out.shape[1] != len(state) or len(out) < len(times):
        raise ValueError("`atol` and `out` need a column for each state, `out` a row for each time")
    if not -np.inf < start <= end < np.inf:
        raise ValueError("`start` and `end` must be finite, and in order")
    for k in range(len(times)):
        if not times[k] >= (times[k - 1] if k else start):
            raise ValueError("`times` must rise from `start` on")
    for i in range(len(atol)):
        if not (0 < atol[i] < np.inf and 1e-14 <= rtol < 1):
            raise ValueError("`atol` must be positive, and `rtol` between 1e-14 and 1")


@compiled
def _advance(state: _Array, slopes: _Array, stage: int, h: float, trial: _Array) -> None:
    for i in range(len(state)):
        slope = 0.0
        for earlier in range(6):  # A fixed count, which the compiler unrolls.
            slope += _WEIGHTS[stage, earlier] * slopes[earlier, i] if earlier < stage else 0.0
        trial[i] = state[i] + h * slope


@compiled
def _error(state: _Array, trial: _Array, slopes: _Array, rtol: float, atol: _Array) -> float:
    """The worst state's error for a step of 1, in tolerances: a mean would hide a small group."""
    worst = 0.0
    for i in range(len(state)):
        error = 0.0
        for stage in range(7):
            error += _ERROR[stage] * slopes[stage, i]
        if not abs(error) + abs(trial[i]) < np.inf:
            return np.inf
        worst = max(worst, abs(error) / (atol[i] + rtol * max(abs(state[i]), abs(trial[i]))))
    return worst


@compiled
def _fit(state: _Array, trial: _Array, slopes: _Array, h: float, curve: _Array) -> None:
    """Fill `curve` with the coefficients of the step's interpolant, of degree four."""
    for i in range(len(state)):
        quartic = 0.0
        for stage in range(7):
            quartic += _QUARTIC[stage] * slopes[stage, i]
        curve[0, i] = state[i]
        curve[1, i] = trial[i] - state[i]
        curve[2, i] = h * slopes[0, i] - curve[1, i]
        curve[3, i] = curve[1, i] - h * slopes[6, i] - curve[2, i]
        curve[4, i] = h * quartic


@compiled
def _interpolate(curve: _Array, part: float, into: _Array) -> None:
    rest = 1 - part
    for i in range(len(into)):
        bend = curve[2, i] + part * (curve[3, i] + rest * curve[4, i])
        into[i] = curve[0, i] + part * (curve[1, i] + rest * bend)
