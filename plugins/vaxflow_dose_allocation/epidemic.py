"""The model's equations, as objectives of the coverage by band."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vaxflow.numerics.budget import Limits
from vaxflow.numerics.objective import BURDEN, BURDEN_BY_ROW, Objective, values_at
from vaxflow.plugin import CRITICAL, OUTCOMES, PER, Array
from vaxflow_dose_allocation.campaign import Campaign


@dataclass(frozen=True, eq=False)
class Epidemic:
    """One case under one mode of the vaccine."""

    objectives: dict[str, Objective]
    limits: Limits

    @classmethod
    def of(cls, campaign: Campaign, mode: str, stress: float = 1.0) -> "Epidemic":
        case, disease, band = campaign.case, campaign.disease, np.array(campaign.bands.index)
        naive = stress * case.beta * disease.next_generation_matrix(case.region.contacts)
        published, susceptible = case.parameters.final_size == "published", campaign.susceptible
        matrix = np.ascontiguousarray(naive * (susceptible[:, None] if published else susceptible))
        arriving = case.parameters.imported_share * naive
        imports = [arriving.sum(axis=1)]
        if mode == "infection":
            blocked = against_infection = campaign.efficacy
        else:
            # Preventing symptoms makes a case less infectious, by a share that is linear in the
            # coverage: in the matrix it acts as a lower efficacy against infection would.
            y, f = disease.clinical_fraction, disease.subclinical_infectiousness
            due_to_symptoms = y * (1 - f) / np.maximum(y * (1 - f) + f, 1e-300)
            blocked, against_infection = campaign.efficacy * due_to_symptoms, np.zeros(len(y))
            imports += [-arriving @ (blocked * (band == b)) for b in range(len(campaign.bands))]
        kind = BURDEN_BY_ROW if published and mode == "infection" else BURDEN
        objectives = {"transmission": Objective.of_radius(matrix, blocked, band)}
        for name in OUTCOMES:
            weight = PER * case.region.shares * susceptible * disease.burden(name)
            outcome_efficacy = (
                against_infection if name == "infections" else campaign.severe_efficacy
            )
            arrays = matrix, blocked, weight, outcome_efficacy, np.array(imports)
            objectives[name] = Objective(kind, band, *(array[None] for array in arrays))
        return cls(objectives, Limits(campaign.cost, campaign.lower, campaign.upper))

    @property
    def radius(self) -> Objective:
        return self.objectives["transmission"]

    def burdens(self, coverage: Array) -> dict[str, Array]:
        """Each burden of many allocations, whose bands run along the last axis."""
        risk = values_at(self.objectives["infections"], coverage)[1]
        vaccinated, found = coverage[..., self.radius.band], {}
        for name in OUTCOMES:
            unprotected = 1 - self.objectives[name].outcome_efficacy[0] * vaccinated
            found[name] = (self.objectives[name].weight[0] * unprotected * risk).sum(-1)
        return found

    def outcomes(self, coverage: Array) -> dict[str, Any]:
        """The burdens, R, and whether it is at most 1."""
        r = values_at(self.radius, coverage)[0]
        return {"reproduction_number": r, "controlled": r <= CRITICAL, **self.burdens(coverage)}
