"""Bad input gets one message that names its cause, before anything is solved."""

import re
from pathlib import Path

import pytest

import vaxflow
from tests.support import run_workflow

pytestmark = pytest.mark.usefixtures("herd")


def uncertain(key, draws=4, **distribution):
    return {"uncertainty": {"draws": draws, "parameters": {key: distribution}}}


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"region": ["North"]}, "studies.s.region: unknown key. Did you mean 'regions'?"),
        ({"model": "hred"}, "unknown model 'hred'. Did you mean 'herd'?"),
        ({"dataset": "mien"}, "studies.s.dataset: unknown dataset 'mien'. Did you mean 'mine'?"),
        ({"calibrate_on": "x"}, "studies.s.calibrate_on: unknown dataset 'x'"),
        ({"regions": ["Nort"]}, "North"),
        ({"r0": None}, "r0: is required"),
        ({"r0": -1}, "studies.s.r0: should be greater than 0 (found: -1)"),
        ({"r0": 1e300}, "studies.s.r0: should be less than or equal to 1000"),
        ({"sweep": {"r0": [2, 1e300]}}, "should be less than or equal to 1000"),
        ({"parameters": {"stock": 2_000_000}}, "stock: a count belongs to one region"),
        ({"parameters": {"stock": 2_000_000}}, "its own under `region_parameters`"),
        ({"sweep": {"stock": [0, 2_000_000]}}, "each of North, South would get all of it"),
        ({"r0": True}, "should be a number, not true or false"),
        ({"r0": "2,5"}, "(found: '2,5')"),
        ({"r0": float("nan")}, "studies.s.r0: should be"),
        ({"r0": {"North": 2}}, "r0: no value for South"),
        ({"r0": {"North": 2, "South": 2, "West": 2}}, "West"),
        ({"r0": "absent.csv"}, "absent.csv"),
        ({"age_groups": [60, 0]}, "rising order"),
        ({"parameters": {"r0": 2}}, "`r0` belongs beside `parameters`"),
        (
            {"parameters": {"eficacy": 1}},
            "parameters.eficacy: unknown key. Did you mean 'efficacy'?",
        ),
        ({"parameters": {"vaccines": {"a": {"prize": 1}}}}, "Did you mean 'price'?"),
        (
            {"parameters": {"efficacy": 90}},
            "parameters.efficacy: should be less than or equal to 1",
        ),
        ({"parameters": {"days": [5, -5]}}, "parameters.days[1]: should be greater than 0"),
        ({"parameters": {"days": [5, 5, 5]}}, "3 values for 2 groups"),
        ({"parameters": {"days": {"0-59": 5}}}, "no value for 60+"),
        ({"parameters": {"days": {"0-49": 5, "50+": 5}}}, "cuts through 0-59"),
        ({"region_parameters": {"West": {"days": 1}}}, "West"),
        ({"region_parameters": {"North": {"days": 1}}, "sweep": {"days": [2]}}, "also swept"),
        ({"sweep": {"eficacy": [1]}}, "Did you mean 'efficacy'?"),
        ({"sweep": {"efficacy": [0.5, 2]}}, "sweep at efficacy = 2.0: parameters.efficacy"),
        ({"sweep": {"efficacy": [1, 1.0]}}, "listed twice"),
        ({"sweep": {"efficacy": []}}, "should be a list of values"),
        ({"sweep": {"days": [[1, 2], [3, 4]]}}, "need labels"),
        ({"sweep": {"days.60+": [1]}}, "which is not a mapping"),
        ({"sweep": {"days": [1], "case": {"a": {"days": 2}}}}, "days and case both set 'days'"),
        ({"sweep": {"threshold": {"a": {"days": 2}}}}, "'threshold' already names a variable"),
        ({"sweep": {"region": {"a": {"days": 2}}}}, "'region' already names a variable"),
        ({"sweep": {"horizon": [2, 3]}}, "the sweep changes the dimension `step`"),
        (
            {"sweep": {key: {"from": 1, "to": 2, "count": 10_000} for key in ("r0", "days")}},
            "at least 100,000,000 cases and 2.2 GiB",
        ),
        (
            {
                "parameters": {"horizon": 10**6},
                "sweep": {"r0": {"from": 1, "to": 2, "count": 5000}},
            },
            "10,000 cases and about 74.5 GiB",
        ),
        *(
            ({"sweep": {"r0": span}}, "write a range as {from: 2, to: 3, count: 11}")
            for span in (
                {"start": 2, "stop": 3, "count": 3},
                {"from": 2, "to": 3, "step": 0.5},
                {"min": 2, "max": 3, "n": 5},
            )
        ),
        *(
            (
                {"parameters": {"vaccines": {"mrna": {}}}, **keys},
                "`vaccines` has no 'mRNA'. Did you mean 'mrna'?",
            )
            for keys in (
                {"sweep": {"vaccines.mRNA.price": [1, 2]}},
                {"sweep": {"case": {"dear": {"vaccines.mRNA.price": 2}}}},
                {"region_parameters": {"North": {"vaccines.mRNA.price": 2}}},
                uncertain("vaccines.mRNA.price", distribution="uniform", low=2, high=3),
            )
        ),
        ({"r0": [2, 3]}, "list them under `sweep`"),
        ({"parameters": {"efficacy": "90%"}}, "should be a plain number, such as 0.9"),
        (
            {"r0": None, "region_parameters": {"North": {"r0": 2}}},
            "required, for the regions that have none of their own",
        ),
        (
            {
                "parameters": {"days": {"0-59": 4, "60+": 5}},
                "uncertainty": {
                    "draws": 4,
                    "parameters": {
                        key: {"distribution": "uniform", "low": 1, "high": 2, "relative": True}
                        for key in ("days", "days.60+")
                    },
                },
            },
            "days.60+: 'days' is uncertain too",
        ),
        ({"uncertainty": {"draws": 4}}, "nothing is uncertain"),
        (uncertain("r0", distribution="normal", mean=2.5, sd=0.01), "Cut it with `min`"),
        (uncertain("efficacy", distribution="lognormal", interval=[0.6, 0.9]), "Cut it with `max`"),
        (uncertain("efficacy", distribution="uniform", interval=[0.5, 0.999]), "Cut it with `max`"),
        (uncertain("r0", distribution="normal", mean=2), "either `interval`, or `mean` and `sd`"),
        (uncertain("r0", distribution="gamma", interval=[3, 2]), "rising order"),
        (uncertain("r0", distribution="uniform", low=2, high=3, min=4), "cut away the whole"),
        (uncertain("dayz", distribution="uniform", low=2, high=3), "Did you mean 'days'?"),
        (uncertain("fault", distribution="uniform", low=2, high=3), "only numbers"),
        (
            {
                "parameters": {"days": [4, 5]},
                **uncertain("days", distribution="gamma", interval=[2, 3]),
            },
            "`relative: true`",
        ),
    ],
)
def test_a_bad_study(config, study, message):
    with pytest.raises(vaxflow.InputError, match=re.escape(message)):
        vaxflow.solve(config(**study))


@pytest.mark.parametrize(
    "name", ["../up", "a b", "$(touch x)", "-n", ".hidden", "a/b", "Datasets", "疫" * 80]
)
def test_a_name_that_is_no_safe_file_name(config, name):
    given = config()
    given["studies"] = {name: given["studies"]["s"]}
    with pytest.raises(vaxflow.InputError, match=r"a name is also a file's|would clash"):
        vaxflow.solve(given)


def test_a_matrix_with_no_lasting_transmission(config):
    rows = Path("contacts.csv").read_text()
    rows = re.sub(r"(South,(0-59,0-59|60\+,0-59|60\+,60\+)),\d", r"\1,0", rows)
    Path("contacts.csv").write_text(rows)
    with pytest.raises(vaxflow.InputError, match="region South: no chain of transmission"):
        vaxflow.solve(config())


def test_the_workflow_says_it_once_solves_nothing_and_keeps_earlier_results(config, tmp_path):
    def results():
        files = [*Path("results/s").iterdir(), Path("results/report.html")]
        return {file: file.read_bytes() for file in files if file.name != "calibration.nc"}

    def refused(given, message):
        printed = run_workflow(tmp_path, given, succeeds=False)
        assert printed.count(message) == 1, printed
        assert len(re.findall("error|exception", printed, re.IGNORECASE)) == 1, printed
        assert "Traceback" not in printed
        assert "Solving" not in printed
        assert results() == before

    run_workflow(tmp_path, config(), cores=1)
    before = results()
    refused(config(sweeps={}), "config.yaml: studies.s.sweeps: unknown key. Did you mean 'sweep'?")
    # Only the data can show this one, and a sound study waits for it.
    given = config(r0=3)
    given["studies"]["other"] = config(parameters={"days": [1, 2, 3]})["studies"]["s"]
    refused(given, "studies.other: region North: days: 3 values for 2 groups")
    rows = Path("contacts.csv").read_text()
    Path("contacts.csv").write_text(rows.replace("North,0-59,60+,6", "North,0-59,60+,-6"))
    refused(config(), "contacts.csv, row 3")
