import pytest

from tests.survey.zenodo_server import Zenodo


@pytest.fixture(autouse=True)
def zenodo(monkeypatch):
    """Every test has its own server, so that none can reach the live service."""
    with Zenodo() as server:
        monkeypatch.setenv("VAXFLOW_ZENODO_URL", server.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server
        server.shutdown()
