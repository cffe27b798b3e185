"""The rate region of two users."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from igsopt.comparisons.outcomes import Outcomes, with_trust
from igsopt.comparisons.solving import solve_outcomes
from igsopt.files.errors import prefixed
from igsopt.methods.bounds.capacity import capacity_refusal, dpc_capacity
from igsopt.methods.bounds.convex_hull import time_sharing_value
from igsopt.methods.case import Case
from igsopt.methods.catalog import CAPACITY, OUTER_BOUND, check_applies
from igsopt.methods.choice import as_entries, as_variant, as_variants, chosen_variants
from igsopt.methods.plan import plan_for
from igsopt.methods.settings import as_settings
from igsopt.model.checks import as_count
from igsopt.model.limits import warn_if_faint
from igsopt.model.networks import Network, check_network
from igsopt.model.objectives.profile import Profile, two_user_profiles
from igsopt.model.scaling import OWN_LEVEL
from igsopt.model.solution import CERTIFIED, LOOSE

if TYPE_CHECKING:
    import pandas as pd


def region(
    net: Network,
    methods: Any = None,
    profiles: int = 81,
    *,
    time_sharing: bool | Iterable[str] = False,
    capacity: bool = True,
    outer_bound: bool = False,
    **settings: Any,
) -> "pd.DataFrame":
    """Return the boundary of each method's rate region, for one draw of a two-user network.

    Args:
        methods: by default proper, separate and joint, as far as they apply.
        profiles: the number of points on each boundary, from 2 to 401.
        time_sharing: add the convex hull of every method, or of those listed.
        capacity: on a broadcast channel, add dirty paper coding as the method "dpc".
        outer_bound: add what "optimal" proves of each profile, as the method "outer-bound". That
            also comes with "optimal" among the methods.
        settings: as for `solve`.

    Returns:
        A row for each method and share `alpha_1`, with `rate_1` and `rate_2` in bit/s/Hz.
        Where a method that is usually certified is not, a column `status` says so.

    >>> from igsopt import InterferenceChannel
    >>> net = InterferenceChannel([[[1.0], [0.0]], [[0.0], [1.0]]], power=3.0)
    >>> region(net, methods=["proper"], profiles=3)
       method  alpha_1  rate_1  rate_2
    0  proper      0.0     0.0     2.0
    1  proper      0.5     2.0     2.0
    2  proper      1.0     2.0     0.0
    """
    check_network(net)
    check_two_users(net.users)
    if net.draws != 1:
        raise ValueError(
            f"a region is of one draw, not of {net.draws:,}; build the network from h[0]"
        )
    shares = two_user_profiles(as_count("profiles", profiles, 2, 401))
    objective = Profile.checked(net.users, profile=shares)
    case = Case.of(net, objective)
    variants = chosen_variants(methods, [case])
    names = hulls = [variant.name for variant in variants]
    if time_sharing is not True:
        listed = as_entries(time_sharing) if time_sharing else []
        hulls = [entry if entry in names else as_variant(entry).name for entry in listed]
    check_hulls(hulls, names)
    if outer_bound:
        with prefixed("the outer bound comes from optimal, and "):
            check_applies("optimal", case)
        variants = as_variants([*variants, "optimal"])
    plan = plan_for(variants, case, as_settings(settings))
    warn_if_faint(net.typical_snr_db())
    outcomes = solve_outcomes(net, OWN_LEVEL, objective, plan, ["value", "bound"])
    proofs = [variant.name for variant in variants if variant.method == "optimal"]
    return region_table(net, outcomes, names, hulls, capacity, proofs)


def check_two_users(users: int) -> None:
    if users != 2:
        raise ValueError(f"a region needs 2 users, not {users}; try a sweep")


def check_hulls(hulls: Sequence[str], methods: Sequence[str]) -> None:
    for name in hulls:
        if name not in methods:
            raise ValueError(f"time_sharing: {name} is not among the methods")


def region_table(
    network: Network,
    outcomes: Outcomes,
    methods: Sequence[str],
    hulls: Sequence[str],
    capacity: bool,
    proofs: Sequence[str],
) -> "pd.DataFrame":
    """Return the table of `region`. The outer bound is the least of the stages `proofs`."""
    from igsopt.reports.tables.regions import boundary_table

    shares = outcomes.objective.shares
    curves = {name: outcomes.numbers[name]["value"].ravel() for name in methods}
    statuses = {name: outcomes.statuses[name] for name in methods}
    for name in hulls:
        curves[f"{name}-time-sharing"] = time_sharing_value(curves[name][:, None] * shares, shares)
    if capacity and not capacity_refusal(Case.of(network, outcomes.objective)):
        curves[CAPACITY] = dpc_capacity(network, shares).ravel()
    if proofs:
        bounds = [outcomes.numbers[name]["bound"].ravel() for name in proofs]
        curves[OUTER_BOUND] = np.min(bounds, axis=0)
        is_closed = any(outcomes.statuses[name] == CERTIFIED for name in proofs)
        statuses[OUTER_BOUND] = CERTIFIED if is_closed else LOOSE
    return with_trust(boundary_table(shares, curves, statuses), outcomes.trusting)
