"""From a network to a table, and from a table to a figure. The command line calls these too."""

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from igsopt.files.errors import prefixed
from igsopt.files.number_lists import parse_numbers
from igsopt.files.spelling import suggestion
from igsopt.methods.api import solve_all
from igsopt.methods.registry import OUTER_BOUND, Case, check_labelled, method_for, method_names
from igsopt.methods.settings import Settings
from igsopt.model.checks import as_count
from igsopt.model.design import common_status
from igsopt.model.levels import as_levels
from igsopt.model.limits import warn_if_faint
from igsopt.model.networks import Network, check_network
from igsopt.model.objectives import two_user_profiles
from igsopt.reports.captions import Captions
from igsopt.solvers import progress

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_PIECE_ENTRIES = 2_000_000  # precoder entries of one method that a sweep holds at a time


def sweep(
    net: Network,
    snr_db: ArrayLike | None = None,
    methods: Iterable[str] | None = None,
    *,
    power_dbm: ArrayLike | None = None,
    noise_dbm: float | None = None,
    weights: ArrayLike | None = None,
    **settings: Any,
) -> "pd.DataFrame":
    """Return the max-min rate at each SNR in bit/s/Hz, averaged over the network's draws.

    Args:
        net: a network with any batch shape. Its power is multiplied by each SNR.
        snr_db: a list, or "start:step:stop". The default is "0:5:40".
        methods: by default proper, separate and joint, as far as they apply.
        power_dbm, noise_dbm: in place of `snr_db`, which is then their difference.
        weights: (K,), for the weighted sum rate in place of the max-min rate.
        settings: engine, solver, seed, trials, sample_variance, effort, threads, tolerance and
            max_nodes, as for `solve`.

    Returns:
        A row for each method and SNR, with the `mean`, the half-width `ci95` of its confidence
        interval, and the gains `over_proper` and `over_separate` on the same draws. `status` says
        what is proven, as in `Design`.

    >>> from igsopt import InterferenceChannel
    >>> table = sweep(InterferenceChannel([[[1.0]]]), snr_db=[0, 10], methods=["proper"])
    >>> table[["method", "snr_db", "mean"]]
       method  snr_db      mean
    0  proper     0.0  1.000000
    1  proper    10.0  3.459432
    """
    from igsopt.reports.tables.rates import average_table

    check_network(net)
    names, checked = method_names(methods, Case.of(net, weights is not None)), _settings(settings)
    if weights is not None and np.ndim(weights) != 1:
        raise ValueError("weights of a sweep are one list, with a weight for each user")
    if snr_db is None and power_dbm is None and noise_dbm is None:
        snr_db = "0:5:40"
    snr_db, power_dbm = (parse_numbers(x) if isinstance(x, str) else x for x in (snr_db, power_dbm))
    levels = as_levels(snr_db, power_dbm, noise_dbm)
    if not (draws := math.prod(net.batch_shape)):
        raise ValueError("a sweep needs at least one draw")
    _warn_of_own_levels(net, in_dbm=noise_dbm is not None)
    _warn_of_extra_axes(net)
    warn_if_faint(net.at_snrs(levels.snr_db[-1:]).typical_snr_db())

    rates = {name: np.empty((draws, len(levels.snr_db))) for name in names}
    statuses: dict[str, str] = {}
    step = max(1, _PIECE_ENTRIES // (len(levels.snr_db) * math.prod(net.precoder_shape)))
    for start in progress.in_turn(range(0, draws, step), lambda first: min(step, draws - first)):
        piece = slice(start, start + step)
        designs = solve_all(net.at_snrs(levels.snr_db, piece), names, None, checked, weights)
        for name, design in designs.items():
            rates[name][piece] = design.value[..., 0] / (net.users if weights is None else 1)
            statuses[name] = common_status([design.status, statuses.get(name, design.status)])
    return average_table("snr_db", levels.snr_db, rates, statuses, levels.noise_dbm, weights)


def region(
    net: Network,
    methods: Iterable[str] | None = None,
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
        settings: engine, solver, seed, trials, sample_variance, effort, threads, tolerance and
            max_nodes, as for `solve`.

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
    from igsopt.reports.tables.rates import region_table

    check_network(net)
    names, checked = method_names(methods, Case.of(net)), _settings(settings)
    if net.users != 2:
        raise ValueError(f"a region needs 2 users, not {net.users}; try a sweep")
    if (draws := math.prod(net.batch_shape)) != 1:
        raise ValueError(f"a region is of one draw, not of {draws:,}; build the network from h[0]")
    hulls = names if time_sharing is True else method_names(time_sharing) if time_sharing else []
    for name in (name for name in hulls if name not in names):
        raise ValueError(f"time_sharing: {name} is not among the methods")
    if outer_bound:
        with prefixed("the outer bound comes from optimal, and "):
            method_for("optimal", Case.of(net))
    shares = np.array(two_user_profiles(as_count("profiles", profiles, 2, 401)))
    warn_if_faint(net.typical_snr_db())
    designs = solve_all(net, names + ["optimal"] * bool(outer_bound), shares, checked)
    values = {name: designs[name].value for name in names}
    statuses = {name: designs[name].status for name in names}
    bound = None
    if "optimal" in designs:
        bound, statuses[OUTER_BOUND] = designs["optimal"].bound, designs["optimal"].status
    return region_table(net, shares, values, statuses, hulls, capacity, bound)


def plot(
    table: "pd.DataFrame",
    ax: "Axes | None" = None,
    labels: Mapping[str, str] | None = None,
    *,
    title: str | None = None,
    math: bool = False,
) -> "Axes":
    """Draw a table from `sweep` or `region`, and return the Axes. rcParams stay as they are.

    Args:
        ax: your own axes, which keep their style. By default a new pyplot figure, one IEEE column
            wide, whose `savefig` embeds its fonts.
        labels: the legend's text for some methods, such as {"joint": "Proposed"}.
        math: typeset $...$ in the labels and the title. By default $ is a dollar sign.

    >>> from igsopt import InterferenceChannel, draw_channels
    >>> table = sweep(InterferenceChannel(draw_channels(10, 2, 1)), [0, 10], ["separate"])
    >>> ax = plot(table, labels={"separate": "Improper"})
    >>> ax.get_xlabel()
    'SNR (dB)'
    >>> ax.figure.savefig("maxmin.pdf")
    """
    from matplotlib.axes import Axes

    from igsopt.reports.plots.curves import choose_painter, draw_curves, draw_on_axes
    from igsopt.reports.plots.style import ColumnFigure

    captions = Captions(title, {} if labels is None else labels, math)
    choose_painter(table)
    captions.check()
    check_labelled(captions.labels, table["method"].unique())
    if ax is None:
        from matplotlib import pyplot

        figure = pyplot.figure(FigureClass=ColumnFigure, layout="constrained")
        return draw_curves(figure, table, captions)
    if not isinstance(ax, Axes):
        raise ValueError(f"ax must be Matplotlib Axes, not {type(ax).__name__}")
    draw_on_axes(ax, table, captions)
    return ax


def _warn_of_own_levels(net: Network, in_dbm: bool) -> None:
    """A sweep's levels come on top of the network's, so its axis would be mislabelled."""
    own_db = 10 * (np.log10(net.budgets)[net.serving] - np.log10(net.noise))
    if in_dbm and ((net.budgets != 1).any() or (net.noise != 1).any()):
        warnings.warn(
            "power_dbm and noise_dbm multiply the network's own power and noise, which are not 1; "
            "for levels in dBm, build the network without them",
            stacklevel=3,
        )
    elif np.abs(own_db).max() > 1e-9:
        span = " to ".join(dict.fromkeys(f"{db:.3g}" for db in (own_db.min(), own_db.max())))
        warnings.warn(
            f"each SNR multiplies the network's own power over noise, so the row of 0 dB is at "
            f"{span} dB; for true labels, build the network without power and noise",
            stacklevel=3,
        )


def _warn_of_extra_axes(net: Network) -> None:
    """The paper's two classes take the further axes of other channels for a batch."""
    if type(net) is not Network and len(net.batch_shape) > 1 and net.batch_shape[1] > 1:
        warnings.warn(
            f"{type(net).__name__} takes all of the axes {net.batch_shape} for draws. If h is "
            "(draws, K, T, N, M), with receive antennas or cells, use Network",
            stacklevel=3,
        )


def _settings(given: dict[str, Any]) -> Settings:
    known = [field.name for field in fields(Settings)]
    for key in (key for key in given if key not in known):
        raise ValueError(f"unknown setting {key!r}; {suggestion(key, known)}")
    return Settings(**given)
