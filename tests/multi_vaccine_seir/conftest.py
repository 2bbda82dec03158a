import pytest

from tests.support import shipped_config


@pytest.fixture
def new_mexico():
    """Make a config of the scenario `5+`, with keys of the study and parameters replaced."""

    def config(keys=None, mrna=None, **parameters):
        made = shipped_config("efficacy_grid", file="config/examples/outbreak_efficacy.yaml")
        study = made["studies"]["efficacy_grid"]
        del study["sweep"]
        study["parameters"]["vaccines"]["mrna"] |= mrna or {}
        study["parameters"] |= parameters
        study |= keys or {}
        return made

    return config
