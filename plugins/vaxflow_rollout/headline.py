"""One region's answer in words: the best order against the gravest objective, and its rivals."""

from math import isnan

import xarray as xr

from vaxflow.plugin import ALIKE, Answer, Caution, Headline, number, percent, words


def headline(answer: xr.Dataset, region_name: str) -> Headline:
    goal = words.gravest(answer["objective"].to_numpy().tolist())
    at, outcome = Answer(answer).sel(objective=goal, strategy="best_order"), words.spoken(goal)
    days, end, doses = at.labels("day")[-1], at("end_day"), at("doses_per_death_averted")
    span = "within the run" if isnan(end) else f"by the epidemic's end on day {end:.0f}"
    without, saved = at(goal, strategy="none"), at.saving(goal, "none")
    if without == 0:
        return Headline(f"{region_name} has no {outcome}, even without doses.")
    if at("doses_used") == 0:
        sentence = f"No dose is given in {region_name}. There are {at.outcome(goal)} {span}."
        return Headline.of(sentence, _unfinished(at, outcome))
    alone = " alone" if at("order") in at.labels("band") and answer.sizes["band"] > 1 else ""
    sentence = (
        f"In {region_name}, the best order found against {outcome} is {at('order')}{alone}. It "
        f"gives {at.outcome(goal)} {span}, {percent(saved)} fewer than without the campaign."
        if saved >= ALIKE
        else f"No order that was tried does much for {region_name}: there are {at.outcome(goal)} "
        f"with the best, and {number(without)} without the campaign."
    )
    rival = next(iter(at.rivals(goal)))
    comparison = f"The best order gains next to nothing over {words.spoken(rival)}."
    if at(goal, strategy=rival) < at(goal) * (1 - ALIKE):
        comparison = Caution(
            "Serving bands side by side does better here than any order that was found: "
            f"{at.against(goal)[0]}."
        )
    return Headline.of(
        sentence,
        f"Other strategies give {words.series(at.against(goal))}.",
        "" if at.saving(goal, rival) > ALIKE else comparison,
        "" if isnan(doses) else f"It takes {number(doses)} doses to avert one death.",
        "Every order of the bands was tried."
        if at("all_orders_tried")
        else "The order comes from a search, and is not proven to be the best.",
        f"The curves stop on day {days}: give `days` to see more." if end > days else "",
        _unfinished(at, outcome),
        *(_over_draws(at, f"{goal}_mean") if f"{goal}_mean" in at else ()),
    )


def _unfinished(at: Answer, outcome: str) -> str:
    if not any(flag for name, flag in at.by("unfinished", "strategy").items() if name != "none"):
        return ""
    return Caution(f"The epidemic is unfinished, so an order may look good by delaying {outcome}.")


def _over_draws(at: Answer, mean: str) -> list[str]:
    found = [f"With the order held fixed, the mean over the draws is {number(at(mean))}."]
    if min(at.rivals(mean).values()) < at(mean) * (1 - ALIKE):
        found.append(f"Another strategy has a lower mean: {at.against(mean)[0]}.")
    if "perfect_information" in at.labels("strategy"):
        foreseen = number(at(mean, strategy="perfect_information"))
        found.append(f"Choosing again in each draw, with perfect information, gives {foreseen}.")
    if share := at.share("unfinished"):
        found.append(f"The epidemic is unfinished in {percent(share)} of draws.")
    return found
