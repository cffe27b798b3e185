"""From a user's network to the flat problems at unit power and noise that methods solve."""

import math

import numpy as np

from igsopt.model import scaling
from igsopt.model.limits import check_link_snr, check_size
from igsopt.model.networks import Network
from igsopt.model.objectives.base import Objective
from igsopt.model.problem import Problem
from igsopt.model.scaling import OWN_LEVEL, Levels
from igsopt.model.signals import Signals


class Batch:
    """A network and an objective, perhaps at several levels, as `count` problems in a row.

    Attributes:
        shape: without levels, the batch shapes of the network and the objective, broadcast. With
            levels it is (draws, levels, objectives).
        is_boundary: whether that last axis is the row of profiles of one draw's rate region.
        objective: of that shape.
        flat_objective: the same in a row, with numbers near 1, so that a method's thresholds mean
            the same at any scale.
        value_unit: (count,), what turns a value of `flat_objective` into one of `objective`.
    """

    def __init__(self, network: Network, objective: Objective, levels: Levels | None = None):
        self.network, self.levels = network, levels or OWN_LEVEL
        draws = np.arange(network.draws).reshape((-1, 1, 1) if levels else network.batch_shape)
        steps = np.arange(len(levels.snr_db))[:, None] if levels else np.zeros((), int)
        try:
            self.shape = np.broadcast_shapes(draws.shape, steps.shape, objective.batch_shape)
        except ValueError:
            raise ValueError(
                f"{objective.name} has the batch shape {objective.batch_shape}, "
                f"which does not fit the channel's {network.batch_shape}"
            ) from None
        self.count, self.is_boundary = math.prod(self.shape), bool(levels and objective.batch_shape)
        if not levels:
            check_size(network.users, network.antennas, self.count)
        check_link_snr(network.strongest_link_db + max(self.levels.snr_db))

        self.objective = objective.changed(
            lambda array: np.broadcast_to(array, (*self.shape, array.shape[-1]))
        )
        self.flat_objective, self.value_unit = self.objective.flattened().normalized()
        self._draw = np.broadcast_to(draws, self.shape).ravel()
        self._level = np.broadcast_to(steps, self.shape).ravel()
        self._flat_network = network.take(slice(None))

    def problem(self, index: np.ndarray, estimated: bool = True) -> Problem:
        """Return some problems as a method sees them: with the estimate, if there is one."""
        network, snr_db = self._flat_network, np.take(self.levels.snr_db, self._level[index])
        links = network.links(estimated)[self._draw[index]]
        errors = network.link_errors() if estimated else None
        if errors is not None:
            deviations = np.sqrt(errors[self._draw[index]])
            errors = scaling.unit_links(deviations, network.budgets, network.noise, snr_db) ** 2
        return Problem(
            scaling.unit_links(links, network.budgets, network.noise, snr_db),
            network.serving,
            self.flat_objective.take(index),
            network.budget_layout,
            network.impairments,
            watts=self._power_factors(index) * network.budgets,
            errors=errors,
        )

    def alike(self, index: np.ndarray) -> list[np.ndarray]:
        """Divide the rows of `index` into runs of draws with one level and one objective."""
        rows = np.argsort(self._level[index], kind="stable")
        ordered = index[rows]
        is_new = (np.diff(self._level[ordered]) != 0) | (np.diff(self._draw[ordered]) != 1)
        for array in (*vars(self.flat_objective).values(), self.value_unit[:, None]):
            is_new |= np.diff(array[ordered], axis=0).any(axis=1)
        return np.split(rows, np.flatnonzero(is_new) + 1)

    def level_at(self, place: int) -> int:
        """Return the place of a problem's level among the `levels`."""
        return int(self._level[place])

    def network_at(self, place: int, count: int | None = None) -> Network:
        """Return a problem's draw, or `count` from there on, with its level's power and noise."""
        first, factor = int(self._draw[place]), self.power_factor(place)
        network = self.network.take(first if count is None else slice(first, first + count))
        network.power, network.budgets = network.power * factor, network.budgets * factor
        network.noise = network.noise * self.levels.noise
        return network

    def objective_at(self, place: int) -> Objective:
        """Return the user's objective for one problem."""
        return self.objective.take(np.unravel_index(place, self.shape))

    def power_factor(self, place: int) -> float:
        """Return what a problem's level multiplies the network's power by."""
        return self.levels.powers[self._level[place]]

    def to_unit_power(self, signals: Signals) -> Signals:
        """Convert the signals of a `Result` to those of a `Problem`."""
        return scaling.to_unit_power(signals, self.network.budgets, self.network.serving)

    def from_unit_power(self, signals: Signals) -> Signals:
        """Undo `to_unit_power`."""
        return scaling.from_unit_power(signals, self.network.budgets, self.network.serving)

    def true_powers(self, index: np.ndarray, signals: Signals) -> np.ndarray:
        """Return what each transmitter sends, (B, T), for some signals of a `Result`."""
        sent = signals.powers(self.network.serving, self.network.transmitters)
        return sent * self._power_factors(index)

    def flattened(self, array: np.ndarray) -> np.ndarray:
        """Join the axes of `shape` in an array that starts with them."""
        return array.reshape(self.count, *array.shape[len(self.shape) :])

    def shaped(self, array: np.ndarray) -> np.ndarray:
        """Undo `flattened`."""
        return array.reshape((*self.shape, *array.shape[1:]))[()]

    def _power_factors(self, index: np.ndarray) -> np.ndarray:
        return np.take(self.levels.powers, self._level[index])[:, None]
