import fcntl
import pickle
import shutil

import pytest

from tests.sandbox import Sandbox


@pytest.fixture(scope="session")
def finished(tmp_path_factory, worker_id):
    """The small study, run once on two cores with the real Python. Tests only read it."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if worker_id != "master" else base
    with (shared / "finished.pickle").open("a+b") as file:
        fcntl.flock(file, fcntl.LOCK_EX)  # One test worker runs it for all.
        file.seek(0)
        if stored := file.read():
            return pickle.loads(stored)
        sandbox = Sandbox(tmp_path_factory.mktemp("finished"), warm=False)
        sandbox.first_jobs = sandbox.rerun()
        pickle.dump(sandbox, file)
    return sandbox


@pytest.fixture
def study(finished, tmp_path):
    """A copy of the finished study, with its times and Snakemake's records, to change."""
    sandbox = Sandbox(tmp_path)
    shutil.copytree(finished.folder, tmp_path, dirs_exist_ok=True)
    return sandbox
