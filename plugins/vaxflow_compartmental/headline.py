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
    further = [
        f"R0 is {number(at('basic_reproduction_number'))}, and R is {number(r[0])} on day 0.",
        _peak(at),
        "" if at("ended") else Caution(
            f"The outbreak may not be over by {last}, when R is {number(r[-1])}. "
            "Totals and chances count only up to then: raise `days` to see further."
        ),
    ]  # fmt: skip
    if "outbreak_chance" not in at:
        return Headline.of(f"By {last}, {region_name} has {size}.", *further)
    (first, chance), *others = ((s, _chance(at.sel(size=s))) for s in at.labels("size"))
    larger = "; ".join(f"more than {size:,}: {text}" for size, text in others)
    return Headline.of(
        f"In {region_name}, the chance of more than {first:,} new infections by {last} is "
        f"{chance}.",
        larger and f"The chance of {larger}.",
        f"That is from {len(at.labels('replicate')):,} runs, simulated "
        f"{_METHODS[at('stochastic_method')]}; ± is the Monte Carlo standard error.",
        f"Without chance, the equations give {size}.",
        *further,
    )


def _chance(at: Answer) -> str:
    error = f" ± {number(100 * at('outbreak_chance_error'), 2)}"
    return at.text("outbreak_chance", percent, then=error)


def _peak(at: Answer) -> str:
    name = max((c for c, yes in at.by("infectious", "compartment").items() if yes),
               key=at.by("peak", "compartment").__getitem__)  # fmt: skip
    at = at.sel(compartment=name)
    when = _when(at, int(at("peak_day")))
    return f"In the equations, {name} is highest on {when}, with {words.people(at('peak'))}."


def _when(at: Answer, day: int) -> str:
    return f"day {day:,}" + (f" ({at('date', day=day)})" if "date" in at else "")
