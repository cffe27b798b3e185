"""The rate region of two users."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from igsopt.files.errors import prefixed
from igsopt.methods.api import solve_all
from igsopt.methods.case import Case
from igsopt.methods.choice import method_for, method_names
from igsopt.methods.registry import OUTER_BOUND
from igsopt.methods.settings import as_settings
from igsopt.model.checks import as_count
from igsopt.model.limits import warn_if_faint
from igsopt.model.networks import Network, check_network
from igsopt.model.objectives.profile import Profile, two_user_profiles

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
    from igsopt.reports.tables.regions import region_table

    check_network(net)
    case, checked = Case.of(net, Profile), as_settings(settings)
    names = method_names(methods, case)
    if net.users != 2:
        raise ValueError(f"a region needs 2 users, not {net.users}; try a sweep")
    if (draws := math.prod(net.batch_shape)) != 1:
        raise ValueError(f"a region is of one draw, not of {draws:,}; build the network from h[0]")
    if time_sharing is True:
        hulls = names
    else:
        hulls = method_names(time_sharing) if time_sharing else []
    strangers = [name for name in hulls if name not in names]
    if strangers:
        raise ValueError(f"time_sharing: {strangers[0]} is not among the methods")
    if outer_bound:
        with prefixed("the outer bound comes from optimal, and "):
            method_for("optimal", case)
    shares = np.array(two_user_profiles(as_count("profiles", profiles, 2, 401)))
    warn_if_faint(net.typical_snr_db())
    solved = [*names, "optimal"] if outer_bound else names
    designs = solve_all(net, solved, checked, profile=shares)
    values = {str(name): designs[name].value for name in names}
    statuses = {str(name): designs[name].status for name in names}
    bound = None
    if "optimal" in designs:
        bound, statuses[OUTER_BOUND] = designs["optimal"].bound, designs["optimal"].status
    return region_table(net, shares, values, statuses, hulls, capacity, bound)
