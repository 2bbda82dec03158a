import pytest

from tests.compartmental.cases import table


@pytest.fixture
def town(tmp_path):
    return table(tmp_path)
