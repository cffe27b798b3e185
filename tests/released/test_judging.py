"""The comparison with a release passes a better result, and fails on a worse one."""

from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest

from tests.released.frozen import FROZEN, SECOND, THIRD, assert_same_arrays, assert_same_table

SPLIT, LEAST = THIRD / "commands/split", THIRD / "commands/least"
DISTANCE, REGION = SECOND / "out/figures/distance", SECOND / "commands/region"
SWEEP = FROZEN / "studies/study/figures/sweep"
# A file, a method, what is multiplied and by how much, and the complaint if there is one.
DESIGNS = [
    (SPLIT, "joint-split", "value", 1.01, None),
    (SPLIT, "joint-split", "value", 0.99, "value"),
    (SPLIT, "joint-split", "value", np.nan, "value"),
    (SPLIT, "joint-split", "value", 3, "bound passed"),
    (SPLIT, "joint-split", "bound", 0.99, None),
    (SPLIT, "joint-split", "bound", 1.01, "bound"),
    (SPLIT, "joint-split", "bound", 0.4, "bound passed"),
    (SPLIT, "proper", "value", 1.0001, "value"),
    (SPLIT, "proper", "value", 0.9999, "value"),
    (LEAST, "zf", "value", 0.99, None),
    (LEAST, "zf", "value", 1.01, "value"),
    (LEAST, "zf", "bound", 1.01, None),
    (LEAST, "zf", "bound", 0.99, "bound"),
    (LEAST, "zf", "bound", 2, "bound passed"),
    (LEAST, "zf", "met", False, "met"),
    (LEAST, "proper", "value", 0.9999, "value"),
    (THIRD / "commands/slots", "tdma", "value", 1.0001, "value"),
    (SECOND / "commands/optimal", "optimal", "bound", 1.01, "bound"),
    (FROZEN / "commands/designs", "separate-socp", "bound", 0.9, "bound"),
]
TABLES = [
    (SWEEP, "joint", "mean", 1.01, None),
    (SWEEP, "joint", "mean", 0.99, "value"),
    (SWEEP, "joint", "ci95", 1.01, "ci95"),
    (SWEEP, "separate", "mean", 1.01, "value"),
    (THIRD / "commands/power", "zf", "mean", 0.99, None),
    (THIRD / "commands/power", "zf", "mean", 1.01, "value"),
    (THIRD / "commands/cdf", "own_zf", "rate", 1.01, "rate"),
    (DISTANCE, "proper", "optimum_to", 0.99, None),
    (DISTANCE, "proper", "optimum_to", 1.01, "bound"),
    (DISTANCE, "proper", "optimum_from", 0.99, "value"),
    (REGION, "outer-bound", "rate_1", 1.01, "bound"),
    (REGION, "outer-bound", "rate_1", 0.5, "outer-bound"),
]
CHANGES = ("path", "method", "name", "factor", "complaint")


def verdict(complaint):
    return pytest.raises(AssertionError, match=complaint) if complaint else nullcontext()


def short(value):
    return getattr(value, "name", None)


@pytest.mark.parametrize(CHANGES, DESIGNS, ids=short)
def test_saved_designs_may_only_get_better(path, method, name, factor, complaint):
    old, key = dict(np.load(path.with_suffix(".npz"))), f"{method.replace('-', '_')}_{name}"
    with verdict(complaint):
        assert_same_arrays(old | {key: old[key] * factor}, old)


@pytest.mark.parametrize(CHANGES, DESIGNS + TABLES, ids=short)
def test_a_table_may_only_get_better(tmp_path, path, method, name, factor, complaint):
    table = pd.read_csv(path.with_suffix(".csv"))
    table[name] = table[name].mask(table["method"] == method, table[name] * factor)
    table.to_csv(tmp_path / "new.csv", index=False)
    with verdict(complaint):
        assert_same_table(tmp_path / "new.csv", path.with_suffix(".csv"))


@pytest.mark.parametrize(
    ("stage", "key", "factor", "complaint"),
    [
        ("crowd/proper-split", "k2_m1_value", 0.99, "value"),
        ("crowd/proper-scheduled", "k2_m1_bound", 1.01, "bound"),
        ("least/proper", "k2_m2_p1_value", 1.0001, "value"),
        ("thrifty/tilted", "k2_m2_p0_value", 1.01, "value"),
    ],
)
def test_a_shard_that_got_worse_or_changed_a_fixed_value_fails(stage, key, factor, complaint):
    old = dict(np.load(THIRD / "out/results" / stage / "0-2.npz"))
    with verdict(complaint):
        assert_same_arrays(old | {key: old[key] * factor}, old, stage.split("/")[1])
