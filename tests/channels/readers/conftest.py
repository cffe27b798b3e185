import pytest
from scipy.io import savemat

from tests.channels.readers.files import save_v73


@pytest.fixture(params=["v7", "v7.3"])
def save(request, tmp_path):
    def write(**variables):
        path = tmp_path / "channels.mat"
        if request.param == "v7":
            savemat(path, variables, do_compression=True)
        else:
            save_v73(path, variables)
        return path

    return write
