import pytest

import vaxflow
from vaxflow.plugin import InputError


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mrna": {"vaccinated": {"5-11": 200_000}}}, "5-11 has 188,866 .* 200,000 vaccinated"),
        (
            {"mrna": {"vaccinated": {"16+": 1_650_000}}},
            r"16\+ has 1,680,607 .* 1,692,069 vaccinated",
        ),
        (
            {"mrna": {"vaccinated": 0, "vaccinated_share": 1}},
            "people, fewer than .* and 1 first cases",
        ),
        ({"mrna": {"vaccinated_share": 0.5}}, "vaccines.mrna.*not both"),
        ({"mrna": {"vaccinated": {"16+": 0.7}}}, "For a share, use `vaccinated_share`"),
        (
            {"days": None, "initial_exposed": 0, "target_coverage": 0.9, "target_vaccine": "mrna"},
            "needs a deadline",
        ),
        ({"mrna": {"vaccinated": -1}}, "vaccines.mrna.vaccinated"),
        ({"mrna": {"rate": -0.001}}, "vaccines.mrna.rate"),
        ({"mrna": {"rate": [0, 0.001]}}, "vaccines.mrna.rate: 2 values for 4 groups"),
        ({"mrna": {"rate": {"5-12": 0.001}}}, "vaccines.mrna.rate.*cuts through 12-15"),
        ({"mrna": {"breakthrough": 95}}, "vaccines.mrna.breakthrough"),
        ({"mrna": {"breakthrough": {"16+": 0.1}}}, "breakthrough: no value for 0-4"),
        ({"mrna": {"rates": 0.1}}, "Did you mean 'rate'"),
        ({"beta": -1}, "beta"),
        ({"beta": [[1, 2], [3, 4]]}, "beta"),
        ({"beta": 600, "infectious_days": 1}, "Lower `beta` or `r0`"),
        ({"beta": None}, "r0: is required"),
        ({"mixing": "contacts"}, "r0: is required"),
        ({"mixing": "contacts", "keys": {"r0": 3}}, "needs contacts"),
        ({"latent_days": 0}, "latent_days"),
        ({"days": 10**9}, "days"),
        ({"days": True}, "days"),
        ({"rate_multiplier": 1e6}, "rate_multiplier.*above the limit"),
        ({"target_coverage": 0.9}, "needs `target_vaccine`, one of: mrna, vector"),
        ({"target_coverage": 90, "target_vaccine": "mrna"}, "target_coverage"),
        ({"target_vaccine": "mnra"}, "'mnra', but the vaccines are: mrna, vector"),
        ({"target_groups": ["kids"]}, "target_groups: 'kids' is not a group"),
        ({"vaccines": {}, "target_uninfected_share": 0.5}, "needs a vaccine"),
    ],
    ids=str,
)
def test_bad_input_gets_one_plain_message(new_mexico, change, message):
    with pytest.raises(InputError, match=message):
        vaxflow.solve(new_mexico(**change))


def test_more_daily_values_than_the_limit_are_refused(new_mexico, tmp_path):
    rows = "".join(f"here,g{i},1000\n" for i in range(40))
    (tmp_path / "people.csv").write_text("region,group,population\n" + rows)
    vaccines = {f"v{k}": {"breakthrough": 0.1} for k in range(20)}
    config = new_mexico(beta=0.3, initial_exposed=1, days=3650, vaccines=vaccines)
    config["datasets"]["new_mexico"]["population"] = str(tmp_path / "people.csv")
    with pytest.raises(InputError, match="Shorten `days`"):
        vaxflow.solve(config)
