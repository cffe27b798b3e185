import pytest

from tests.released.frozen import FROZEN, copy_inputs


@pytest.fixture
def inputs(tmp_path):
    return copy_inputs(FROZEN, tmp_path)
