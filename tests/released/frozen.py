"""Compare what is written today with what the release wrote."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd

FROZEN = Path(__file__).with_name("format_1")
SECOND = Path(__file__).with_name("second_release")
STUDIES = {FROZEN: FROZEN / "studies/study", SECOND: SECOND / "out"}
# The accuracy of `separate`, as in docs/results.md.
ACCURACY = 1e-3


def copy_inputs(release, folder):
    """Copy a release's config and channel files, and none of their results."""
    for path in release.glob("*.*"):
        shutil.copy(path, folder)
    return folder


def assert_same_table(new, old, skipped=()):
    """Today's table has the released columns, first and in order, with the released numbers."""
    new, old = pd.read_csv(new), pd.read_csv(old)
    assert list(new)[: old.shape[1]] == list(old)
    assert len(new) == len(old)
    for column in (column for column in old if not column.startswith(tuple(skipped))):
        if pd.api.types.is_numeric_dtype(old[column]):
            np.testing.assert_allclose(new[column], old[column], atol=ACCURACY, err_msg=column)
        else:
            assert new[column].tolist() == old[column].tolist()


def assert_has_keys(new, old):
    """Every released key of a JSON value is still there, with a value of the same kind."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_has_keys(new[key], value)
    elif old is not None:
        assert isinstance(new, int | float if isinstance(old, int | float) else type(old))


def assert_same_arrays(new, old):
    """Precoders are unique only up to a rotation, so only their shapes are held."""
    for key in (key for key in old if not key.startswith("__") and key != "metadata"):
        assert (new[key].shape, new[key].dtype.kind) == (old[key].shape, old[key].dtype.kind), key
        if key.endswith(("value", "bound")):
            np.testing.assert_allclose(new[key], old[key], atol=ACCURACY, err_msg=key)
        elif key.split("_")[-1] in ("h", "power", "noise", "profile", "draw", "version"):
            np.testing.assert_allclose(new[key], old[key], rtol=1e-12, err_msg=key)
