"""Compare what is written today with what the release wrote."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd

import igsopt
from tests.released.judging import ACCURACY, assert_no_worse, assert_same_results

FROZEN = Path(__file__).with_name("format_1")
SECOND = Path(__file__).with_name("second_release")
THIRD = Path(__file__).with_name("third_release")
STUDIES = {FROZEN: FROZEN / "studies/study", SECOND: SECOND / "out", THIRD: THIRD / "out"}
RESULTS = ("value", "bound", "met", "impossible", "status")
# These follow from a value or a bound, so they move with it.
DERIVED = ("ci95", "over_", "mean_dbm", "gap", "short_", "proven")
INPUTS = (
    *("h", "estimate", "power", "noise", "serving", "sites", "evm", "draw", "version"),
    *("profile", "weights", "efficiency"),
)


def copy_inputs(release, folder):
    """Copy a release's config and channel files, and none of their results."""
    for path in release.glob("*.*"):
        shutil.copy(path, folder)
    return folder


def assert_same_table(new, old, skipped=()):
    """Today's table has the released columns, first and in order, with numbers that are as good."""
    new, old = pd.read_csv(new), pd.read_csv(old)
    assert list(new)[: old.shape[1]] == list(old)
    assert len(new) == len(old)
    judged, moved = _judge_rows(new, old)
    for column in (
        name for name in old if not name.startswith(tuple(skipped)) and name not in judged
    ):
        held = ~moved if column.startswith(DERIVED) else np.full(len(old), True)
        if column.startswith("over_"):
            rival = column.removeprefix("over_").removesuffix("_ci95")
            held &= ~moved[old["method"] == rival].any()
        today, released = new[column][held], old[column][held]
        if pd.api.types.is_numeric_dtype(released):
            np.testing.assert_allclose(today, released, atol=ACCURACY, err_msg=column)
        else:
            assert today.tolist() == released.tolist(), column


def _judge_rows(new, old):
    """Return the columns of values and bounds, once judged, and the rows in which one is better."""
    judged, moved = set(), np.full(len(old), False)
    # Without a method there is no result, and an approximation ratio is no value.
    if "method" not in old or "std" in old:
        return judged, moved
    # No frozen table of designs has minimum rates beside another objective.
    least = "total power" in set(old["objective"]) if "objective" in old else "impossible" in old
    for row in old.index:
        today, released = new.loc[row], old.loc[row]
        for method, columns in _results_in(released):
            pair = (
                {name: side[key] for name, key in columns.items()} for side in (today, released)
            )
            moved[row] |= assert_same_results(method, *pair, least)
            judged |= set(columns.values())
        if released["method"] == "outer-bound":
            for table in (new, old):
                reached = table.loc[table["alpha_1"] == released["alpha_1"], ["rate_1", "rate_2"]]
                reached = reached[table["method"][reached.index] != "outer-bound"]
                assert_no_worse(today[["rate_1", "rate_2"]], reached, 1e-6, "outer-bound")
    return judged, moved


def _results_in(row):
    """Yield a method, and the columns that hold its results in this row."""
    method, status = row["method"], {"status": "status"} if "status" in row else {}
    if "value" in row:
        yield method, {name: name for name in RESULTS if name in row}
    if "mean" in row:
        yield method, {"value": "mean"} | status
    if "optimum_from" in row:
        yield "optimal", {"value": "optimum_from", "bound": "optimum_to"}
    if "alpha_1" in row:
        for rate in ("rate_1", "rate_2"):
            yield method, {"bound" if method == "outer-bound" else "value": rate} | status


def assert_has_keys(new, old):
    """Every released key of a JSON value is still there, with a value of the same kind."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_has_keys(new[key], value)
    elif old is not None:
        assert isinstance(new, int | float if isinstance(old, int | float) else type(old))


def assert_same_arrays(new, old, stage=None):
    """Compare saved designs, or the shards of a stage.

    Precoders are unique only up to a rotation, so only their shapes are held.
    """
    posed = json.loads(str(old["metadata"])).get("grid", {}) if stage else old
    least = "min_rates" in posed and "weights" not in posed and "circuit_power" not in posed
    for key in (key for key in old if not key.startswith("__") and key != "metadata"):
        assert (new[key].shape, new[key].dtype.kind) == (old[key].shape, old[key].dtype.kind), key
        if key.endswith("_value"):
            prefix = key.removesuffix("_value")
            pair = (_results_of(arrays, prefix, old) for arrays in (new, old))
            assert_same_results(stage or prefix.replace("_", "-"), *pair, least)
        elif key.split("_")[-1] in INPUTS or key == "min_rates":
            np.testing.assert_allclose(new[key], old[key], rtol=1e-12, err_msg=key)


def _results_of(arrays, prefix, released):
    found = {name: arrays[key] for name in RESULTS if (key := f"{prefix}_{name}") in released}
    if "metadata" in released and "status" in json.loads(str(released["metadata"])):
        found["status"] = json.loads(str(arrays["metadata"]))["status"]
    return found


def assert_proves_as_much(new, old):
    """Today's proof has the released format and network, holds, and claims no less."""
    today, released = (json.loads(path.read_text()) for path in (new, old))
    assert_has_keys(today, released)
    for key, numbers in released["network"].items():
        np.testing.assert_allclose(today["network"][key], numbers, rtol=1e-12, err_msg=key)
    # Every frozen proof is at equal shares.
    pair = (
        {"value": min(proven.reached), "bound": min(proven.unreachable)}
        for proven in map(igsopt.verify, (new, old))
    )
    assert_same_results("optimal", *pair)
