"""An unknown key's message points to the model's key with that meaning."""

import pytest

from vaxflow.config.resolve import load_config
from vaxflow.errors import InputError


def refusal(model, **study):
    keys = {"model": model, "dataset": "d", "r0": 2, **study}
    with pytest.raises(InputError) as caught:
        load_config({"datasets": {"d": {"source": "prem"}}, "studies": {"s": keys}})
    return str(caught.value)


@pytest.mark.parametrize(
    ("model", "parameters", "hint"),
    [
        ("waning_sirv", {"efficacy": 0.9}, "'protection'?"),
        ("rollout", {"protection": 0.9}, "'efficacy'?"),
        ("dose_allocation", {"breakthrough": 0.1}, "'efficacy'? It is 1 − the breakthrough."),
        ("multi_vaccine_seir", {"efficacy": 0.9}, "'vaccines.NAME.breakthrough'? It is 1 − the"),
        ("multi_vaccine_seir", {"vaccines": {"a": {"efficacy": 0.9}}}, "'breakthrough'? It is 1 −"),
        ("rollout", {"severe_efficacy": 0.9}, "'further_efficacy_severe'? It comes on top"),
        ("rollout", {"doses_per_day": 5000}, "'capacity'? It is a share"),
        ("multigroup_sveir", {"max_uptake": 0.9}, "'max_coverage'?"),
        ("dose_allocation", {"gap": 0.1}, "'optimality_gap'?"),
    ],
)
def test_a_key_of_another_model(model, parameters, hint):
    assert f"unknown key. Did you mean {hint}" in refusal(model, parameters=parameters)


def test_a_regions_key_gets_the_same_hint():
    assert "'protection'?" in refusal("waning_sirv", region_parameters={"ITA": {"efficacy": 1}})


def test_no_hint_names_a_key_that_the_model_lacks():
    assert "max_coverage" not in refusal("waning_sirv", parameters={"max_uptake": 0.9})
