import shutil

import pytest

from tests.sandbox import Sandbox


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """The small study, run once on two cores. Tests only read it."""
    sandbox = Sandbox(tmp_path_factory.mktemp("finished"))
    sandbox.first_jobs = sandbox.rerun()
    return sandbox


@pytest.fixture
def study(finished, tmp_path):
    """A copy of the finished study, with its times and Snakemake's records, to change."""
    sandbox = Sandbox(tmp_path)
    shutil.copytree(finished.folder, tmp_path, dirs_exist_ok=True)
    return sandbox
