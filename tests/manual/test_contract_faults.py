"""Each check passes a sound plugin, and fails one with the fault that it is for."""

import pytest

from tests.manual import faulty_plugins
from vaxflow.plugin import Model, Source, registry
from vaxflow.testing import ModelContract, SourceContract

pytestmark = pytest.mark.slow

MODEL_FAULTS = [
    ("parameters_are_described", "Undescribed", "`days` has no description"),
    ("variables_have_units", "NoUnits", "`r` has no units"),
    ("variables_have_units", "DrawsWithoutUnits", "`day` has no units"),
    ("calibration_reaches_r0", "ForgetsTheDuration", "misses R0 by 400"),
    ("calibration_reaches_r0", "IgnoresBeta", "No result changes with R0"),
    ("calibration_reaches_r0", "DriftingMatrix", "not 2.5"),
    ("is_deterministic", "Unseeded", "`size` changes when it is solved again"),
    ("ignores_the_order_of_regions", "RemembersTheFirstRegion", "`size` changes in a new process"),
    ("ignores_the_order_of_regions", "OrdersBySet", "`size` changes in a new process"),
    ("ignores_the_batch", "NormalisesTheBatch", "`size` of North changes with the batch"),
    ("leaves_the_region_unchanged", "WritesToTheRegion", "changed its region"),
    ("a_draw_at_the_estimate_gives_the_estimate", "EvaluatesAnotherModel", "`r` differs"),
    ("a_draw_at_the_estimate_gives_the_estimate", "ChangesTheSolution", "changed the solution"),
    ("a_draw_at_the_estimate_gives_the_estimate", "UndrawnHeadline", "is not drawn"),
    ("can_be_reported", "RanksRegions", "`ranks` changes"),
    ("can_be_reported", "BareHeadline", "must return a Headline"),
]
SOURCE_FAULTS = [
    ("parameters_are_described", "UndescribedSource", "`year` has no description"),
    ("units_are_the_datasets", "Thousands", "'thousand', and is read as 'person'"),
    ("contacts_are_not_transposed", "Transposed", "transpose"),
    ("is_deterministic", "Changing", "`population` changes when it is read again"),
    ("ignores_the_order_of_regions", "JoinsByPosition", "`population` changes in a new process"),
    ("a_region_does_not_depend_on_the_others", "SharesOutATotal", "when it is read alone"),
]


@pytest.fixture(autouse=True)
def installed(tmp_path, monkeypatch):
    """Registers every class of faulty_plugins under its own name."""
    lines = []
    for kind, base in (("models", Model), ("sources", Source)):
        lines.append(f"[vaxflow.{kind}]")
        for name, value in vars(faulty_plugins).items():
            if isinstance(value, type) and base in value.__mro__[1:]:
                lines.append(f"{name} = {faulty_plugins.__name__}:{name}")
    record = tmp_path / "faulty-1.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: faulty\nVersion: 1\n")
    (record / "entry_points.txt").write_text("\n".join(lines))
    monkeypatch.syspath_prepend(tmp_path)
    registry.registered.cache_clear()
    yield
    registry.registered.cache_clear()


def dataset(source):
    return {"datasets": {"d": {"source": source}}}


def study(model):
    config = {"datasets": {"d": {"source": "Uneven"}}}
    return config | {"studies": {"s": {"model": model, "dataset": "d", "r0": 2.5}}}


class Checks(ModelContract):
    def unvaccinated_r(self, cube):
        return cube["r"]


class TestSoundModel(Checks):
    @pytest.fixture
    def config(self):
        return study("Sound")


class TestSoundSource(SourceContract):
    @pytest.fixture
    def config(self):
        return dataset("SoundSource")


@pytest.mark.parametrize(("check", "model", "message"), MODEL_FAULTS)
def test_a_faulty_model_fails(check, model, message):
    with pytest.raises(AssertionError, match=message):
        getattr(Checks(), f"test_{check}")(study(model))


@pytest.mark.parametrize(("check", "source", "message"), SOURCE_FAULTS)
def test_a_faulty_source_fails(check, source, message):
    with pytest.raises(AssertionError, match=message):
        getattr(SourceContract(), f"test_{check}")(dataset(source))


def test_a_figure_that_cannot_be_drawn_fails():
    with pytest.raises(Exception, match="cake"):
        Checks().test_can_be_reported(study("BrokenFigure"))


@pytest.mark.parametrize(
    ("contract", "faults"), [(ModelContract, MODEL_FAULTS), (SourceContract, SOURCE_FAULTS)]
)
def test_every_check_is_shown_to_fail(contract, faults):
    checks = {name for name in vars(contract) if name.startswith("test_")}
    assert checks == {f"test_{check}" for check, _, _ in faults}


def test_one_region_is_refused_because_order_could_not_matter():
    config = study("Sound")
    config["studies"]["s"]["regions"] = ["North"]
    with pytest.raises(AssertionError, match="two regions or more"):
        Checks().test_ignores_the_order_of_regions(config)
