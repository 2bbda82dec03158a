"""The parameters of `rollout`."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, field_validator, model_validator

from vaxflow.disease import DiseaseParameters
from vaxflow.plugin import (
    OUTCOMES,
    ByGroup,
    Integer,
    Label,
    NonNegative,
    Number,
    Parameters,
    Share,
    parameter,
    words,
)

SHORTEST_DAYS = 0.1
"""Shorter stages make the equations stiff."""


def _per_day(capacity: float) -> float:
    if capacity > 1:
        raise ValueError("is a share of the population a day. Divide the doses by the population")
    return capacity


_Day = Annotated[NonNegative, Field(le=3650)]
_Duration = Annotated[Number, Field(ge=SHORTEST_DAYS)]
_Factor = Annotated[NonNegative, Field(le=10)]
_Daily = Annotated[NonNegative, Field(json_schema_extra={"maximum": 1}), AfterValidator(_per_day)]
_Schedule = Annotated[dict[_Day, _Daily], Field(min_length=1), Tag("<many>")]
_BySetting = Annotated[dict[Label, _Factor], Tag("<many>")]
_Together = Annotated[list[Label], Field(min_length=1), Tag("<many>")]
_BY_FORM = Discriminator(lambda v: "<many>" if isinstance(v, dict | list | tuple) else "<one>")
_Capacity = Annotated[Annotated[_Daily, Tag("<one>")] | _Schedule, _BY_FORM]
_Scale = Annotated[Annotated[_Factor, Tag("<one>")] | _BySetting, _BY_FORM]
_Step = Annotated[Annotated[Label, Tag("<one>")] | _Together, _BY_FORM]
_Outcome = Literal["infections", "hospitalisations", "deaths", "life_years_lost"]


class ContactPeriod(Parameters):
    """A time in which contacts are scaled."""

    start_day: _Day = parameter(0.0, description="When the period starts.", units="day")
    end_day: _Day | None = parameter(None, description="When it ends. Default: never.", units="day")
    scale: _Scale = parameter(
        description="The factor on all contacts, or factors by setting, such as {school: 0}."
    )

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.end_day is not None and self.end_day < self.start_day:
            raise ValueError("end_day is before start_day. Both count from the start of the run")
        return self


class RolloutParameters(DiseaseParameters):
    """The epidemic, the vaccine and the campaign."""

    days: Annotated[Integer, Field(ge=1, le=3650)] | None = parameter(
        None,
        description="How long outcomes are counted. Default: to the epidemic's end, with curves "
        "for 730 days; where immunity wanes, 730 days.",
        units="day",
    )
    latent_days: ByGroup[_Duration] = parameter(
        3.0, description="Mean time from infection to being infectious, by group.", units="day"
    )
    infectious_days: ByGroup[_Duration] = parameter(
        5.0, description="Mean time for which a case is infectious, by group.", units="day"
    )
    # A 1 would be meant as one case, and would leave nobody to infect.
    initial_infected: ByGroup[Annotated[NonNegative, Field(lt=1)]] = parameter(
        1e-4,
        description="Share of each group that is infectious on day 0, not a count; groups left "
        "out of a mapping have 0.",
    )
    prior_immunity: ByGroup[Share] = parameter(
        0.0,
        description="Share of each group that is immune from an earlier infection on day 0; "
        "groups left out of a mapping have 0.",
    )
    natural_immunity_days: _Duration | None = parameter(
        None, description="Mean length of immunity after infection. Default: for life.", units="day"
    )
    contact_periods: dict[Label, ContactPeriod] = parameter(
        {},
        description="Named periods in which contacts are scaled. Where they overlap, their "
        "factors multiply.",
        max_length=200,
    )

    efficacy: ByGroup[Share] = parameter(0.9, description="Efficacy against infection, by group.")
    vaccine_action: Literal["all_or_nothing", "leaky"] = parameter(
        "all_or_nothing",
        description="Whether `efficacy` is the share of people made fully immune, or the cut in "
        "everyone's risk at each exposure (leaky).",
    )
    further_efficacy_severe: ByGroup[Share] = parameter(
        0.0,
        description="Cut in the risk of hospital and death of people infected despite the "
        "vaccine, by group. It comes on top of `efficacy`.",
    )
    further_efficacy_transmission: ByGroup[Share] = parameter(
        0.0,
        description="Cut in the infectiousness of people infected despite the vaccine, by group.",
    )
    protection_delay_days: NonNegative = parameter(
        14.0,
        description="Mean wait from the dose to protection. Under 0.1 counts as none.",
        units="day",
    )
    vaccine_immunity_days: _Duration | None = parameter(
        None, description="Mean length of the vaccine's protection. Default: for life.", units="day"
    )

    capacity: _Capacity = parameter(
        0.005,
        description="Doses a day as a share of the population: one number, or a schedule "
        "{day: capacity} in which each holds until the next day listed.",
        units="1/day",
    )
    start_day: _Day = parameter(0.0, description="No dose is given before this day.", units="day")
    supply: Share = parameter(1.0, description="All the doses, as a share of the population.")
    max_uptake: ByGroup[Share] = parameter(
        1.0,
        description="Share of each band that would take the vaccine, with those who already "
        "have. 0 makes a band ineligible; bands left out of a mapping have 1.",
    )
    already_vaccinated: ByGroup[Share] = parameter(
        0.0,
        description="Share of each band vaccinated, and past the wait, on day 0. It takes nothing "
        "from `supply`; bands left out of a mapping have 0.",
    )
    test_first: bool = parameter(
        False, description="Give doses only to the never infected, found by a perfect test."
    )

    priority_lists: dict[Label, Annotated[list[_Step], Field(min_length=1)]] = parameter(
        {},
        description="Your own strategies by name, each a list of bands or age ranges, first to "
        "last. Bands in an inner list are served together, and so, at the end, are those left out.",
        max_length=50,
    )
    objectives: list[_Outcome] | None = parameter(
        None,
        description="The outcomes to search a best order for. Default: all four.",
        min_length=1,
    )
    perfect_information: bool = parameter(
        True,
        description="Under `uncertainty`, also search again in each draw, to show what foresight "
        "would gain. Draws are many times quicker without it.",
    )

    @property
    def immunity_wanes(self) -> bool:
        return bool(self.natural_immunity_days or self.vaccine_immunity_days)

    @property
    def curve_days(self) -> int:
        return self.days or 730

    @property
    def goals(self) -> tuple[str, ...]:
        return tuple(self.objectives or OUTCOMES)

    @field_validator("capacity", mode="before")
    @classmethod
    def _not_a_list(cls, capacity: Any) -> Any:
        if isinstance(capacity, list | tuple):
            raise ValueError("should be one number, or a schedule such as {0: 0.001, 30: 0.005}")
        return capacity

    @field_validator("objectives", mode="before")
    @classmethod
    def _a_list_without_repeats(cls, names: Any) -> Any:
        if isinstance(names, list | tuple) and any(names.count(name) > 1 for name in names):
            raise ValueError("repeats an objective. Name each once")
        return [names] if isinstance(names, str) else names

    @field_validator("priority_lists")
    @classmethod
    def _own_names(cls, lists: dict[str, Any]) -> dict[str, Any]:
        if taken := sorted(lists.keys() & words.STRATEGY_NAMES.keys() - {"optimal", "robust"}):
            raise ValueError(f"'{taken[0]}' is a built-in strategy. Give your list another name")
        return lists
