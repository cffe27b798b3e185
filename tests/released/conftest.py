import shutil

import pytest

from tests.released.frozen import FROZEN


@pytest.fixture
def inputs(tmp_path):
    """A folder with the frozen config and channel files, and none of their results."""
    for path in FROZEN.glob("*.*"):
        shutil.copy(path, tmp_path)
    return tmp_path
