"""One region's outbreak in words."""

from collections.abc import Iterator
from math import isnan

import xarray as xr

from vaxflow.plugin import CRITICAL, Answer, Caution, Headline, number, percent, words
from vaxflow_multi_vaccine_seir.parameters import FASTEST_RATE


def headline(answer: xr.Dataset, region_name: str) -> Headline:
    at = Answer(answer)
    sentence = (
        f"In {region_name} the outbreak infects "
        f"{at.text('overall_attack_rate', percent, ' of the population')}: "
        f"{words.people(at('total_infections'))}{' by the last day' if at('unfinished') else ''}."
    )
    if at("total_infections") == 0:
        sentence = f"In {region_name} nobody is infected at the start, so there is no outbreak."
    return Headline.of(sentence, *_course(at), *_targets(at))


def _course(at: Answer) -> Iterator[str]:
    spreads = at("reproduction_number") > CRITICAL
    side = "above 1, so infection can spread" if spreads else "not above 1, so infection dies out"
    yield f"With the doses given before day 0, R is {at.text('reproduction_number')}: {side}."
    if spreads and at("total_infections") > 0:
        peaks = "is highest so far" if at("unfinished") else "peaks"
        day, height = at("overall_peak_day"), words.people(at("overall_peak_infectious"))
        yield f"The number infectious {peaks} on day {day:.0f}, at {height}."
        rates = at.by("attack_rate", "group")
        worst = max(rates, key=rates.__getitem__)
        if percent(rates[worst]) != percent(min(rates.values())):
            yield f"The hardest-hit group is {worst}, with {percent(rates[worst])} infected."
    if "effectiveness" in at and not isnan(at("effectiveness")):
        yield (
            f"Of the vaccinated, {percent(at('vaccinated_uninfected_share'))} stay uninfected. "
            f"The vaccines' effectiveness is {percent(at('effectiveness'))}."
        )
    if at("unfinished"):
        yield Caution("The outbreak is not over on the last day: totals and peak are those so far.")
    elif (share := at.share("unfinished")) > 0:
        yield Caution(f"In {percent(share)} of draws it is not over: the intervals are too low.")


def _targets(at: Answer) -> Iterator[str]:
    if "required_rate" in at and isnan(at("required_rate")):
        yield (
            f"The target coverage cannot be reached: even a vaccination rate of {FASTEST_RATE:g} "
            f"a day leaves {percent(1 - at('highest_coverage'))} unvaccinated."
        )
    elif "required_rate" in at:
        yield (
            f"The target coverage needs a vaccination rate of {number(at('required_rate'))} a day: "
            f"by day {at('last_day'):,.0f} coverage is "
            f"{at.text('coverage_at_required_rate', percent)}. In all, "
            f"{percent(at('attack_rate_at_required_rate'))} of the population is infected."
        )
    if "required_breakthrough" in at:
        factor, placebo = at("required_breakthrough"), at("placebo_uninfected_share")
        if isnan(placebo):
            yield "Nobody is vaccinated, so no breakthrough factor gives the target share."
        elif isnan(factor):
            yield f"No factor fits: even a placebo leaves {percent(placebo)} of them uninfected."
        else:
            share = at.text("uninfected_share_at_required_breakthrough", percent)
            yield f"A breakthrough factor of {number(factor)} leaves {share} of them uninfected."
    if not isnan(at.share("feasible")):
        yield f"The targets can be met in {percent(at.share('feasible'))} of draws."
