"""The settings of `multigroup_sveir`."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from vaxflow.plugin import ByGroup, Integer, Number, Parameters, Share, parameter

_Days = Annotated[Number, Field(ge=0.1, le=1e7)]
_Amount = Annotated[Number, Field(ge=0, le=1e6)]


class SveirParameters(Parameters):
    """An endemic infection and a leaky vaccine.

    Mixing comes from `next_generation_matrix`, from `activity`, or else from the dataset.
    """

    efficacy: ByGroup[Share] = parameter(
        0.95, description="Cut in a vaccinated person's risk at each exposure.", units="1"
    )
    max_coverage: ByGroup[Share] = parameter(
        1,
        description="The highest coverage that a group can have. Groups left out have no limit.",
        units="1",
    )
    next_generation_matrix: ByGroup[ByGroup[_Amount]] | None = parameter(
        None,
        description="The matrix R itself: a list of rows, or rows by group. Row i is the group "
        "that is infected. With `r0` it is scaled; without, it is used as given.",
        units="1",
    )
    activity: ByGroup[_Amount] | None = parameter(
        None,
        description="Contacts of one person, shared among groups in proportion to their contacts.",
        units="1/day",
    )
    within_group_mixing: ByGroup[Share] = parameter(
        0, description="Share of `activity` that is kept for one's own group.", units="1"
    )
    transmission_probability: ByGroup[Share] | None = parameter(
        None,
        description="Chance that a member of the group is infected by one infectious contact. It "
        "makes `r0` optional; with `r0`, only the ratios between groups count.",
        units="1",
    )
    latent_days: ByGroup[_Days] = parameter(
        3, description="Mean time from infection to being infectious.", units="day"
    )
    infectious_days: ByGroup[_Days] = parameter(
        7, description="Mean time for which a case is infectious.", units="day"
    )
    ageing: bool | None = parameter(
        None, description="Whether people move up an age group. Default: where groups are ages."
    )
    lifespan_days: ByGroup[_Days] = parameter(
        29_220, description="Mean time from birth to death. Births balance deaths.", units="day"
    )
    vaccine_immunity_days: ByGroup[_Days] | None = parameter(
        None, description="Mean time until the vaccine wears off. Default: never.", units="day"
    )
    gap: Annotated[Number, Field(ge=1e-7, le=0.5)] = parameter(
        1e-3,
        description="With more than two groups, prove the threshold within this share of the best.",
        units="1",
    )
    trajectories: bool = parameter(
        True, description="Store trajectories. Switch them off for large sweeps."
    )
    days: Integer = parameter(
        18_250, description="Length of the trajectories.", units="day", ge=1, le=365_250
    )
    margin: Annotated[Number, Field(ge=1e-3, le=0.9)] = parameter(
        0.05, description="The trajectories' plans give R = 1 ± this.", units="1"
    )

    @model_validator(mode="after")
    def _one_kind_of_mixing(self) -> Self:
        if self.next_generation_matrix is not None:
            for key in ("activity", "transmission_probability"):
                if getattr(self, key) is not None:
                    raise ValueError(f"`next_generation_matrix` replaces `{key}`. Remove one")
        if self.activity is None and self.within_group_mixing != 0:
            raise ValueError("`within_group_mixing` needs `activity`. Add that, or remove this")
        return self
