"""The model's equations, as objectives of the coverage by band."""

from dataclasses import dataclass

import numpy as np

from vaxflow.numerics.budget import Limits
from vaxflow.numerics.final_size import CRITICAL
from vaxflow.numerics.objective import BURDEN, BURDEN_BY_ROW, Objective, value_at
from vaxflow.plugin import Array, Case
from vaxflow_dose_allocation.campaign import Campaign
from vaxflow_dose_allocation.outputs import OUTCOME_OF
from vaxflow_dose_allocation.parameters import DoseParameters

PER = 100_000


@dataclass(frozen=True, eq=False)
class Epidemic:
    """One case under one mode of the vaccine."""

    objectives: dict[str, Objective]
    limits: Limits

    @classmethod
    def of(
        cls, case: Case[DoseParameters], campaign: Campaign, mode: str, stress: float = 1.0
    ) -> "Epidemic":
        disease, band = campaign.disease, np.array(campaign.bands.index)
        matrix = stress * case.beta * disease.next_generation_matrix(case.region.contacts)
        published = case.parameters.final_size == "published"
        susceptible = campaign.susceptible
        matrix = np.ascontiguousarray(matrix * (susceptible[:, None] if published else susceptible))
        if mode == "infection":
            blocked = against_infection = campaign.efficacy
        else:
            # Preventing symptoms makes a case less infectious, by a share that is linear in the
            # coverage: in the matrix it acts as a lower efficacy against infection would.
            y, f = disease.clinical_fraction, disease.subclinical_infectiousness
            due_to_symptoms = y * (1 - f) / np.maximum(y * (1 - f) + f, 1e-300)
            blocked, against_infection = campaign.efficacy * due_to_symptoms, np.zeros(len(y))
        kind = BURDEN_BY_ROW if published and mode == "infection" else BURDEN
        objectives = {"transmission": Objective.of_radius(matrix, blocked, band)}
        for name in list(OUTCOME_OF)[1:]:
            weight = PER * case.region.shares * susceptible * disease.burden(name)
            protection = against_infection if name == "infections" else campaign.severe_efficacy
            objectives[name] = Objective(
                kind, band, matrix[None], blocked[None], weight[None], protection[None]
            )
        return cls(objectives, Limits(campaign.cost, campaign.lower, campaign.upper))

    @property
    def radius(self) -> Objective:
        return self.objectives["transmission"]

    def outcome(self, objective: str, coverage: Array) -> Array:
        """One outcome of many allocations, whose bands run along the last axis."""
        function = self.objectives[objective]
        if np.isnan(function.weight).any():
            return np.full(coverage.shape[:-1], np.nan)
        rows = np.array(coverage, order="C").reshape(-1, coverage.shape[-1])
        distinct = {row.tobytes(): row for row in rows}
        values = {key: value_at(function, row) for key, row in distinct.items()}
        return np.reshape([values[row.tobytes()] for row in rows], coverage.shape[:-1])

    def outcomes(self, coverage: Array) -> dict[str, Array]:
        """Every outcome, by its variable's name."""
        return {name: self.outcome(objective, coverage) for objective, name in OUTCOME_OF.items()}

    def controlled_by(self, coverage: Array) -> bool:
        """Whether `coverage` brings R to 1."""
        return value_at(self.radius, np.array(coverage)) <= CRITICAL
