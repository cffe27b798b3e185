"""Check a user's signals, and give powers to those that are only directions."""

from time import perf_counter
from typing import NamedTuple

import numpy as np

from igsopt.methods.settings import Settings
from igsopt.model.batch import Batch
from igsopt.model.budgets import OVER_BUDGET
from igsopt.model.networks import Network
from igsopt.model.problem import Problem
from igsopt.model.scaling import to_unit_power
from igsopt.model.signals import Signals

TRANSPOSED = "Each user's precoder is a row here, and in MATLAB's usual order it is a column"
_FAR_BETTER = 1.3
_COMPARED_DRAWS = 64


class Fault(NamedTuple):
    row: int
    reason: str


@np.errstate(over="ignore", invalid="ignore")
def check_draws(network: Network, given: Signals, has_powers: bool) -> tuple[Signals, Fault | None]:
    """Return signals at unit power, and the first fault. Rounding over a budget is turned down."""
    signals = to_unit_power(given, network.budgets, network.serving)
    is_finite = (np.isfinite(given.a) & np.isfinite(given.b)).all(axis=(1, 2, 3, 4))
    if not is_finite.all():
        return signals, Fault(int(is_finite.argmin()), "its precoder holds a NaN or an infinity")
    if not has_powers:
        return signals, None
    use = _fullest_budget(network, signals)
    for row in np.flatnonzero(use > OVER_BUDGET):
        budget = "a transmitter's power, net.power"
        if network.sites is not None:
            budget = "a site's power, net.sites times net.power"
        reason = f"its precoders spend {use[row]:.6g} times {budget}"
        if _is_square(network):
            other = to_unit_power(
                _transposed(given, network.users), network.budgets, network.serving
            )
            if _fullest_budget(network, other)[row] <= OVER_BUDGET:
                reason += f"; transposed, they would not. {TRANSPOSED}"
        return signals, Fault(int(row), reason)
    excess = np.sqrt(np.maximum(use, 1))[:, None, None, None, None]
    return signals.with_precoders(lambda part: part / excess), None


def with_chosen_powers(
    problem: Problem, signals: Signals, are_directions: np.ndarray, settings: Settings
) -> tuple[Signals, float]:
    """Give the best powers to the draws that have only directions, and say how long that took."""
    if not are_directions.any():
        return signals, 0.0
    from igsopt.methods.textbook.linear import unit_beams  # Loading Numba takes a while.
    from igsopt.methods.textbook.powers import with_best_powers

    start, chosen = perf_counter(), signals.changed(np.copy)
    directions = unit_beams(signals.a[are_directions, 0, : problem.users])
    chosen.put(are_directions, with_best_powers(problem.take(are_directions), directions, settings))
    return chosen, perf_counter() - start


def looks_transposed(
    batch: Batch, problem: Problem, signals: Signals, are_directions: np.ndarray, settings: Settings
) -> bool:
    """With K = M, no shape tells (K, M) from (M, K), but the rates do."""
    if not _is_square(batch.network):
        return False
    sample = slice(_COMPARED_DRAWS)
    problem, given = problem.take(sample), signals.take(sample)
    other = batch.to_unit_power(_transposed(batch.from_unit_power(given), problem.users))
    sums = []
    for candidate in given, other:
        candidate = with_chosen_powers(problem, candidate, are_directions[sample], settings)[0]
        sums.append(np.vecdot(problem.shares, problem.rates(problem.within_budgets(candidate))))
    # Chance alone favours the transpose of a poor precoder on half of the draws.
    beyond_chance = min(problem.count, problem.count / 2 + np.sqrt(problem.count))
    return bool((sums[1] > _FAR_BETTER * sums[0]).sum() >= beyond_chance)


def _fullest_budget(network: Network, signals: Signals) -> np.ndarray:
    sent = signals.antenna_powers(network.serving, network.transmitters)
    return network.budget_layout.use(np.nan_to_num(sent, nan=np.inf, posinf=np.inf)).max((1, 2))


def _is_square(network: Network) -> bool:
    return network.users == network.antennas > 1 and network.streams == 1


def _transposed(signals: Signals, users: int) -> Signals:
    """Swap the users and the antennas. Common streams stay as they are."""

    def swapped(part: np.ndarray) -> np.ndarray:
        return np.concatenate([part[:, :, :users].swapaxes(2, 3), part[:, :, users:]], axis=2)

    return signals.with_precoders(swapped)
