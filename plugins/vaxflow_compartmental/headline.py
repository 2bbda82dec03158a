"""One region's answer in words."""

import xarray as xr

from vaxflow.plugin import Answer, Caution, Headline, number, percent, words

_METHODS = {"exact": "event by event (the exact process)", "stepped": "in binomial steps"}


def headline(answer: xr.Dataset, region_name: str) -> Headline:
    at = Answer(answer)
    last, r = _when(at, at.labels("day")[-1]), at("reproduction_number", "day")
    if "infectious" not in at("flow_kind", "flow"):
        return Headline(f"The model has no infection. The figures follow {region_name} to {last}.")
    size = at.text("outbreak_size", then=" new infections")
    r0 = number(at("basic_reproduction_number"))
    further = [f"R0 is {r0}, and R is {number(r[0])} on day 0.", _peak(at)]
    if at("transmission_scale") != 1:
        further.insert(1, "Calibration to `r0` cancels any measure in the rates of day 0.")
    if not at("ended"):
        unfinished = f"The outbreak may go on or return after {last}, when R is {number(r[-1])}."
        further.append(Caution(f"{unfinished} Totals and chances count only these `days`."))
    if "outbreak_chance" not in at:
        return Headline.of(f"By {last}, {region_name} has {size}.", *further)
    (first, chance), *others = ((s, _chance(at.sel(size=s))) for s in at.labels("size"))
    larger = "; ".join(f"more than {size:,}: {text}" for size, text in others)
    return Headline.of(
        f"In {region_name}, the chance of more than {first:,} new infections by {last} is "
        f"{chance}.",
        larger and f"The chance of {larger}.",
        f"That is from {len(at.labels('replicate')):,} runs, simulated "
        f"{_METHODS[at('stochastic_method')]}; ± is the Monte Carlo standard error, in points.",
        f"Without chance, the equations give {size}.",
        *further,
    )


def _chance(at: Answer) -> str:
    error = f" ± {max(100 * at('outbreak_chance_error'), 0.1):.1f}"
    return at.text("outbreak_chance", percent, then=error)


def _peak(at: Answer) -> str:
    infects = at.by("infectious", "compartment")
    _, name = max((peak, c) for c, peak in at.by("peak", "compartment").items() if infects[c])
    at = at.sel(compartment=name)
    when = _when(at, int(at("peak_day")))
    return f"In the equations, {name} is highest on {when}, with {words.people(at('peak'))}."


def _when(at: Answer, day: int) -> str:
    return f"day {day:,}" + (f" ({at('date', day=day)})" if "date" in at else "")
