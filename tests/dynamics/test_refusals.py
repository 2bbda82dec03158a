"""Bad declarations get one error that names the cause."""

import pytest

from tests.dynamics.models import PEOPLE, sir
from vaxflow.dynamics import Declaration, Flow, Schedule, System, moved, parse, staged, stratified
from vaxflow.errors import InputError


@pytest.mark.parametrize(
    "text",
    [
        *("", "1 +", "a.b", "a[0]", "sin(1)", "exp(1, 2)", "min(1)", "max(1, key=2)", "max(*a, 1)"),
        *("'1'", "True", "1j", "2 ^ 3", "1 if a else 2", "lambda: 1", "1 # 2", "1\0", "1, 5"),
        pytest.param("1+" * 600 + "1", id="long"),
        pytest.param("-" * 900 + "1", id="deep"),
        pytest.param("(" * 400 + "1" + ")" * 400, id="brackets"),
    ],
)
def test_only_arithmetic_is_read(text):
    with pytest.raises(InputError):
        parse(text)


def extra(*ends, **how):
    return {"flows": {"x": Flow(*ends, **how)}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (extra("S", "r", rate=1), "flows.x: 'r' is not a compartment. Did you mean 'R'"),
        (extra("S", "I", infectious={"J": 1}), "flows.x: 'J' is not a compartment"),
        (extra("S", "R"), "flows.x: it needs a `rate`"),
        (extra("S", "S", rate=1), "flows.x: it must lead from one place to another"),
        (extra(None, "S", amount=1), "flows.x: `amount` needs a compartment"),
        (extra("S", "R", share=0.5), "flows.x: a pulse needs"),
        (extra("S", "R", share=1.5, on=(3,)), "flows.x.share: it is 1.5 .* from 0 to 1"),
        (extra("S", "R", amount=-1), "flows.x.amount: it is -1"),
        (extra("S", "S", rate=1, into=(1, 2)), "flows.x.into"),
        (extra("S", "I", infectious={"I": -1}), "flows.x.infectious.I: it is -1"),
        (extra("R", "S", rate=[1, -2]), "flows.x.rate: it is -2 on day 0 in group old"),
        (extra("R", "S", rate=[1, 2, 3]), "flows.x.rate: .* each of the 2 groups"),
        (extra("R", "S", rate="1 - day / 40"), r"flows.x.rate: .* on day 40\.03"),
        (extra("R", "S", rate="1 / (day - 7)**2"), "flows.x.rate: it is inf on day 7 "),
        (extra("S", "R", rate="1 / (day - 7.3)**2"), r"flows.x: .* day 7\.3"),
        (extra("R", "S", rate="min(1, (5 - day)**0.5)"), r"flows.x.rate: it is nan on day 5\.03"),
        (extra("R", "S", rate="9**9**9**9"), "flows.x.rate: it is inf"),
        (extra("R", "S", rate=Schedule({0: 1, 9: -1})), "flows.x.rate: it is -1 on day 9 "),
        (extra("R", "S", rate=Schedule({5: 1})), "flows.x.rate: .* value on day 0"),
        (extra("R", "S", rate=1e9), "flows.x: .* too stiff"),
        ({"recovery": "gama", "constants": {"gamma": 1}}, "recovery.rate: 'gama' .* mean 'gamma'"),
        ({"constants": {"a": "b", "b": "2 * a"}}, "'a' is defined by itself"),
        ({"constants": {f"c{n}": f"c{n + 1}" for n in range(999)}}, "nested too deeply"),
        ({"constants": {"day": 1}}, "constants: 'day'"),
        ({"recovery": [1, 0]}, "nobody in group old ever leaves the infection from 'I'"),
        ({"initial": {"I": 1}, "initial_share": {"R": 1}}, "3,001 people in group young"),
        ({"initial": {"I": -1}}, "initial.I"),
        ({"contact_scale": {"school": 1}}, "contact_scale: 'school' is not a setting"),
        ({"contact_scale": {"all": [1, 2]}}, "contact_scale.all: .* same for all groups"),
        ({"flows": {"infection": Flow("S", "I", rate=1)}}, "r0: no infection spreads"),
    ],
)
def test_a_bad_model_is_refused_by_name(changes, message):
    with pytest.raises(InputError, match=message):
        System(sir(**changes), PEOPLE, days=100, r0=2, groups=("young", "old")).solve()


def test_an_infection_with_no_way_out_is_refused():
    model = Declaration(("S", "I"), {"infection": Flow("S", "I", infectious={"I": 1})})
    with pytest.raises(InputError, match="ever leaves"):
        System(model, [10], days=5)


def test_what_would_take_too_long_is_refused():
    with pytest.raises(InputError, match=r"flows.infection: .* too stiff"):
        System(sir(), PEOPLE, days=100, r0=1e9)
    with pytest.raises(InputError, match="days"):
        System(sir(), PEOPLE, days=10**9)
    with pytest.raises(InputError, match="Use stepped"):
        System(sir(), [1e9], days=100, r0=3).simulate(1, method="exact")


def test_composition_refuses_unknown_and_repeated_names():
    with pytest.raises(InputError, match="'dosd' is not a stratum"):
        stratified(sir(), ("none", "dosed"), {"infection": {"dosd": 0.5}})
    with pytest.raises(InputError, match="a rate that ends the stay"):
        staged(sir(), "R", 2)
    with pytest.raises(InputError, match="'S_none' is not a compartment"):
        moved(sir(), "dose", "none", "dosed", ["S"], rate=1)
    with pytest.raises(InputError, match="'recovery' is there twice"):
        sir().with_flows(recovery=Flow("I", "S", rate=1))


def test_a_constant_can_have_a_greek_name():
    assert System(sir("µ", constants={"µ": 0.5}), [10], days=1).basic_reproduction_number == 2


def test_exact_runs_that_would_take_days_are_refused():
    with pytest.raises(InputError, match="Use stepped"):
        System(sir(), [1e7], days=300, r0=3).simulate(10_000, method="exact")
