"""Each method's average value against the SNR, or against anything else."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from igsopt.comparisons.checks import check_draws
from igsopt.comparisons.outcomes import Outcomes, with_trust
from igsopt.comparisons.partial import check_capacity, plans_along, point_names
from igsopt.comparisons.solving import solve_outcomes
from igsopt.comparisons.timing import seconds_a_draw
from igsopt.files.number_lists import parse_numbers
from igsopt.methods.bounds.capacity import capacity_of, capacity_refusal
from igsopt.methods.case import Case
from igsopt.methods.catalog import CAPACITY
from igsopt.methods.choice import chosen_variants, with_rivals
from igsopt.methods.keywords import split_keywords
from igsopt.methods.plan import at_point, check_fit
from igsopt.model.batch import Batch
from igsopt.model.networks import Network
from igsopt.model.scaling import Levels, as_levels, decibels
from igsopt.model.solution import CERTIFIED, common_status
from igsopt.solvers import progress

if TYPE_CHECKING:
    import pandas as pd


def sweep(
    net: Network | Mapping[Any, Network],
    snr_db: ArrayLike | None = None,
    methods: Any = None,
    *,
    power_dbm: ArrayLike | None = None,
    noise_dbm: float | None = None,
    weights: ArrayLike | None = None,
    axis: str | None = None,
    capacity: bool = False,
    against: Any = None,
    timed: bool = False,
    **settings: Any,
) -> "pd.DataFrame":
    """Return the max-min rate at each point in bit/s/Hz, averaged over the draws.

    Args:
        net: a network with any batch shape, whose power is multiplied by each SNR. Or a dict with
            a network for each point of another `axis`.
        snr_db: a list, or "start:step:stop". The default is "0:5:40". With a dict it is one SNR,
            and by default each network keeps its own power.
        methods: by default proper, separate and joint, as far as they apply. A dict names the
            curves. Stored precoders have an axis for the SNRs or the points first.
        power_dbm, noise_dbm: in place of `snr_db`, which is then their difference.
        weights: (K,) or "equal", for the weighted sum rate in place of the max-min rate.
        axis: the name of the column for a dict's keys, such as "antennas".
        capacity: on an ideal broadcast channel, add `dpc_capacity` as the method "dpc".
        against: a method, or several, over which each one's advantage is given, as in `over_zf`.
            One that is not among the `methods` joins them.
        timed: add the `seconds` that a draw takes on one thread, with all the stages that it needs.
        settings: the other keywords of `solve`, such as `min_rates` or `circuit_power`.

    Returns:
        A row for each method and point, with the `mean`, the half-width `ci95` of its confidence
        interval, and the gains `over_proper` and `over_separate` on the same draws. `status` says
        what is proven, as in `Design`. With `min_rates`, `met` is the share of draws on which a
        method met them, and the means are over the `draws` on which all did. A method has no
        row for a point at which it does not apply, and a warning says so.

    >>> from igsopt import InterferenceChannel
    >>> table = sweep(InterferenceChannel([[[1.0]]]), snr_db=[0, 10], methods=["proper"])
    >>> table[["method", "snr_db", "mean"]]
       method  snr_db      mean
    0  proper     0.0  1.000000
    1  proper    10.0  3.459432
    >>> arrays = {m: InterferenceChannel(np.ones((1, 1, m))) for m in (1, 3)}
    >>> sweep(arrays, snr_db=0, methods=["proper"], axis="antennas")[["antennas", "mean"]]
       antennas  mean
    0         1   1.0
    1         3   2.0
    """
    from igsopt.reports.tables.averages import RESULT_COLUMNS

    goal, checked = split_keywords(settings | {"weights": weights})
    if "profile" in goal:
        raise ValueError("a sweep takes no profile: its max-min rate is that of equal shares")
    has_levels = any(given is not None for given in (snr_db, power_dbm, noise_dbm))
    if isinstance(net, Mapping):
        levels = _levels(snr_db if has_levels else 0, power_dbm, noise_dbm)
        _check_points(net, levels, axis, RESULT_COLUMNS)
        networks, points = list(net.values()), list(net)
    elif axis in (None, "snr_db"):
        levels = _levels(snr_db if has_levels else "0:5:40", power_dbm, noise_dbm)
        networks, points, axis = [net], levels.snr_db, "snr_db"
    else:
        raise ValueError(f"axis={axis!r} needs a dict with a network for each point")

    objectives = [check_draws(network, levels, goal) for network in networks]
    cases = [Case.of(*pair) for pair in zip(networks, objectives, strict=True)]
    variants, rivals = with_rivals(chosen_variants(methods, cases), against)
    if axis in [*(f"over_{name}" for name in rivals), *["seconds"] * timed]:
        raise ValueError(f"axis must be the name of a new column, not {axis!r}")
    capacity = capacity or CAPACITY in rivals
    places = point_names({axis or "point": points}, len(cases))
    plans = plans_along(variants, cases, checked, places)
    if isinstance(net, Mapping):
        plans = [at_point(plan, place, points) for place, plan in enumerate(plans)]
    for plan, network in zip(plans, networks, strict=True):
        check_fit(plan, network, levels)
    if capacity:
        check_capacity(cases, places)
    if has_levels or not isinstance(net, Mapping):
        for network in networks:
            _warn_of_own_levels(network, in_dbm=noise_dbm is not None)
    outcomes = []
    for network, objective, plan in progress.in_turn(zip(networks, objectives, plans, strict=True)):
        outcomes.append(solve_outcomes(network, levels, objective, plan, ["value"]))
        if timed:
            outcomes[-1].seconds.update(seconds_a_draw(network, levels, objective, plan))
    names = [variant.name for variant in variants]
    if capacity:
        names.append(CAPACITY)
        for one, network in zip(outcomes, networks, strict=True):
            add_capacity(one, [Batch(network, one.objective, levels)])
    return sweep_table(outcomes, names, axis or "point", points, levels.noise_dbm, rivals, timed)


def add_capacity(outcomes: Outcomes, batches: Iterable[Batch]) -> None:
    """Add the capacity on some batches, which together have all draws, if it is known there."""
    parts = []
    for batch in batches:
        if capacity_refusal(Case.of(batch.network, batch.objective)):
            return
        parts.append(batch.shaped(capacity_of(batch)))
    outcomes.numbers[CAPACITY] = {"value": np.concatenate(parts)}
    outcomes.statuses[CAPACITY] = CERTIFIED


def sweep_table(
    outcomes: Sequence[Outcomes],
    methods: Sequence[str],
    axis: str,
    points: Sequence,
    noise_dbm: float | None,
    against: Mapping[str, str] = {},
    timed: bool = False,
) -> "pd.DataFrame":
    """Return the table of `sweep`. Each level of each of the outcomes is one of the `points`."""
    from igsopt.reports.tables.averages import average_table

    values: dict[str, dict[int, np.ndarray]] = {name: {} for name in methods}
    statuses, levels = {}, len(points) // len(outcomes)
    for name in methods:
        solved = {place: one for place, one in enumerate(outcomes) if name in one.numbers}
        statuses[name] = common_status(one.statuses[name] for one in solved.values())
        for place, one in solved.items():
            plotted = one.objective.plotted(one.where_met(name, "value"))
            values[name] |= dict(enumerate(plotted[..., 0].T, start=place * levels))
    table = average_table(axis, points, values, statuses, noise_dbm, outcomes[0].objective, against)
    if timed:
        unknown = np.full(levels, np.nan)
        seconds = [
            outcomes[place // levels].seconds.get(name, unknown)[place % levels]
            for name in methods
            for place in values[name]
        ]
        table["seconds"] = [float(f"{each:.3g}") for each in seconds]
    return with_trust(table, {name for one in outcomes for name in one.trusting})


def _levels(snr_db: Any, power_dbm: Any, noise_dbm: float | None) -> Levels:
    snr_db, power_dbm = (parse_numbers(x) if isinstance(x, str) else x for x in (snr_db, power_dbm))
    return as_levels(snr_db, power_dbm, noise_dbm)


def _check_points(networks: Mapping, levels: Levels, axis: Any, taken: tuple[str, ...]) -> None:
    if not networks:
        raise ValueError("the dict needs a network for at least one point")
    if len(levels.snr_db) > 1:
        raise ValueError("with a network for each point, give one SNR")
    if axis is not None and (not isinstance(axis, str) or axis in taken):
        raise ValueError(f"axis must be the name of a new column, such as 'antennas', not {axis!r}")
    if not any(all(isinstance(point, kind) for point in networks) for kind in (Real, str)):
        raise ValueError("the dict's keys must be all numbers, or all text")


def _warn_of_own_levels(net: Network, in_dbm: bool) -> None:
    """A sweep's levels come on top of the network's, so its axis would be mislabelled.

    Unequal budgets are fine if the largest is 1.
    """
    own_db = decibels(net.budgets)[net.serving] - decibels(net.noise)
    if in_dbm and (net.budgets.max() != 1 or (net.noise != 1).any()):
        warnings.warn(
            "power_dbm and noise_dbm multiply the network's own power and noise, which are not 1; "
            "for levels in dBm, build the network without them",
            stacklevel=3,
        )
    elif abs(own_db.max()) > 1e-9:
        span = " to ".join(dict.fromkeys(f"{db:.3g}" for db in (own_db.min(), own_db.max())))
        warnings.warn(
            f"each SNR multiplies the network's own power over noise, so the row of 0 dB is at "
            f"{span} dB; for true labels, build the network without power and noise",
            stacklevel=3,
        )
