"""One region's answer in words."""

from math import isnan

import xarray as xr

from vaxflow.plugin import Headline, percent

# Strategies closer than this share are said to do equally well.
_ALIKE = 0.005
_WORDS = {
    "uniform": "all bands together",
    "oldest_first": "oldest first",
    "most_contacts_first": "most contacts first",
}


def headline(answer: xr.Dataset, region_name: str) -> Headline:
    """The best order for deaths, or else for the first objective, and how the others compare."""
    objectives = answer["objective"].to_numpy().tolist()
    goal = "deaths" if "deaths" in objectives else objectives[0]
    runs = answer.sel(objective=goal)
    best, outcome = runs.sel(strategy="best_order"), goal.replace("_", " ")
    value, without = float(best[goal]), float(runs[goal].sel(strategy="none"))
    days = int(answer["day"][-1])
    end, warnings = float(best["end_day"]), []
    span = f"in {days} days" if isnan(end) else f"by the epidemic's end on day {end:.0f}"
    if runs["unfinished"].drop_sel(strategy="none").any():
        warnings.append(
            f"The epidemic is unfinished on day {days}, so an order may look good merely because "
            f"it delays {outcome}."
        )

    if without == 0:
        return Headline(f"{region_name} has no {outcome} in {days} days, even without doses.")
    if float(best["doses_used"]) == 0:
        return Headline(
            f"No dose is given in {region_name} within {days} days. There are "
            f"{_number(without)} {outcome} per 100,000.",
            _uncertainty(runs, goal),
            warnings,
        )
    saved = 1 - value / without
    if saved < _ALIKE:
        sentence = (
            f"No order that was tried does much for {region_name}: there are {_number(value)} "
            f"{outcome} per 100,000 with the best, and {_number(without)} without the campaign."
        )
    else:
        sentence = (
            f"In {region_name}, the best order found against {outcome} is "
            f"{_queue(best)}. It gives "
            f"{_number(value)} {outcome} per 100,000 {span}, {percent(saved)} fewer "
            "than without the campaign."
        )
    rivals = runs[goal].drop_sel(
        strategy=["none", "best_order", "perfect_information"], errors="ignore"
    )
    others = {str(name): float(v) for name, v in rivals.to_series().items()}
    listed = "; ".join(f"{_words(name)}, {_number(v)}" for name, v in others.items())
    details = [f"Other strategies give: {listed}."]
    closest = min(others, key=others.__getitem__)
    if others[closest] < value * (1 - _ALIKE):
        warnings.append(
            f"Serving bands side by side does better here than any order that was found: "
            f"{_words(closest)} gives {_number(others[closest])} {outcome} per 100,000."
        )
    elif others[closest] <= value * (1 + _ALIKE):
        details.append(f"The best order gains next to nothing over {_words(closest)}.")
    if not isnan(doses := float(best["doses_per_death_averted"])):
        details.append(f"It takes {_number(doses)} doses to avert one death.")
    details.append(
        "Every order of the bands was tried."
        if answer["all_orders_tried"]
        else "The order comes from a search, and is not proven to be the best."
    )
    return Headline(sentence, [*details, *_uncertainty(runs, goal)], warnings)


def _queue(best: xr.Dataset) -> str:
    order = best["order"].item()
    return f"{order} alone" if order in best.indexes["band"] and best.sizes["band"] > 1 else order


def _uncertainty(runs: xr.Dataset, goal: str) -> list[str]:
    if f"{goal}_quantiles" not in runs:
        return []
    best, outcome = runs.sel(strategy="best_order"), goal.replace("_", " ")
    low, high = best[f"{goal}_quantiles"].sel(quantile=[0.025, 0.975]).to_numpy()
    means = runs[f"{goal}_mean"].to_series()
    found = [
        f"With the order held fixed, the 95 % interval is {_number(low)} to {_number(high)} "
        f"{outcome} per 100,000, and the mean {_number(means['best_order'])}."
    ]
    plans = means.drop(["none", "perfect_information"], errors="ignore")
    if plans.min() < means["best_order"] * (1 - _ALIKE):
        found.append(
            f"Over the draws, {_words(str(plans.idxmin()))} does better, with a mean of "
            f"{_number(plans.min())}."
        )
    if "perfect_information" in means:
        found.append(
            "Choosing again in each draw, which takes perfect information, gives a mean of "
            f"{_number(means['perfect_information'])}."
        )
    if (unfinished := float(best["unfinished_share"])) > 0:
        found.append(f"The epidemic is unfinished in {percent(unfinished)} of draws.")
    return found


def _words(strategy: str) -> str:
    return _WORDS.get(strategy, f"the list '{strategy}'")


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
