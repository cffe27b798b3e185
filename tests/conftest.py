import os
from pathlib import Path

import pytest

# Test workers run side by side, so each gets one BLAS thread.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "agg")
# The tests start hundreds of processes, which would each compile every module again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

SLOW_FOLDER = Path(__file__).parent / "study" / "workflow"


@pytest.hookimpl(tryfirst=True)  # Before `-m` chooses by the marks.
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(SLOW_FOLDER):
            item.add_marker("slow")
    # Slow tests first, so that the workers end together.
    items.sort(key=lambda item: item.get_closest_marker("slow") is None)
