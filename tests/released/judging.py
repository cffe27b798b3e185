"""How far today's result of a method may be from the released one, and in which direction."""

import numpy as np

# The accuracy of `separate`, as in docs/results.md.
ACCURACY = 1e-3
# That of a certified `proper`, and as much again for a table's rounding.
CERTIFIED = 2e-5
ROUNDING = 1e-6
# `proper` is a search too, where its status says so. `wide`, `rough` and `capped` are variants.
SEARCHES = {
    *("refined", "joint", "optimal", "outer-bound", "mrt", "zf", "rzf", "wmmse"),
    *("proper-scheduled", "joint-scheduled", "proper-split", "joint-split"),
    *("wide", "rough", "capped"),
}
CLOSED_FORMS = {"tdma", "matched", "tilted", "own_zf"}
# Their bound is the optimum of a convex problem, and so is no less fixed than a value.
RELAXATIONS = {"separate", "separate-socp", "joint-sdr"}
STATUSES = ["feasible", "local optimum", "certified"]


def assert_no_worse(new, old, slack, what):
    new, old = np.asarray(new, float), np.asarray(old, float)
    assert np.all(new >= old - slack), f"{what}: {new} against {old}"


def assert_same_results(method, new, old, least=False):
    """Judge `value`, `bound`, `met`, `impossible` and `status`, as far as `old` has them.

    `least` says that the value is a power. Return whether a better result may have moved others.
    """
    new, old = ({name: np.ravel(side[name]) for name in old} for side in (new, old))
    status = old.pop("status", [None])[0]
    search = method in SEARCHES or status == "local optimum"
    certified = method == "proper" and status == "certified"
    if status is not None:
        allowed = STATUSES[STATUSES.index(status) :] if search and status in STATUSES else [status]
        assert new["status"][0] in allowed, f"{method}: status"

    met = old["met"].astype(bool) if "met" in old else slice(None)
    for name in ("met", "impossible"):
        if name in old:
            assert_no_worse(new[name], old[name], 0, f"{method}: {name}")
    if "impossible" in old:
        assert not np.logical_and(new["impossible"], new["met"]).any(), f"{method}: impossible"

    # A power is judged by its ratio. On this scale higher is better, and a bound is above.
    new, old = (
        {
            name: -np.log(side[name][met]) if least else side[name][met]
            for name in ("value", "bound")
            if name in side
        }
        for side in (new, old)
    )
    accuracy = CERTIFIED if certified or method in CLOSED_FORMS else ACCURACY
    fixed_bound = method in RELAXATIONS or (method == "proper" and status in (None, "certified"))
    moved = not isinstance(met, slice) and not met.all()
    for name, sign, fixed in (("value", 1, not search), ("bound", -1, fixed_bound)):
        if name in old and fixed:
            what = f"{method}: {name}"
            np.testing.assert_allclose(new[name], old[name], atol=accuracy, err_msg=what)
        elif name in old:
            assert_no_worse(sign * new[name], sign * old[name], accuracy, f"{method}: {name}")
            moved |= (sign * (new[name] - old[name]) > ROUNDING / 2).any()
    if len(old) == 2:
        for bound, value in ((new, new), (new, old), (old, new)):
            assert_no_worse(bound["bound"], value["value"], ROUNDING, f"{method}: bound passed")
    return bool(moved)
