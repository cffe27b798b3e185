"""A primal-dual interior-point method for a whole batch of fractional programs at once.

The level is one more unknown of the Newton system, so there is no bisection. Nothing that the
kernel returns is trusted: `certificate.py` checks the bound, and callers evaluate the point.

Hermitian matrices travel packed as Re + Im, which is real and keeps inner products.
"""

from dataclasses import dataclass, fields

import numpy as np

from igsopt.solvers import progress
from igsopt.solvers.fractional import FractionalProgram
from igsopt.solvers.small_matrices import (
    diagonalize_pair,
    orthogonalize,
    smallest_eigenvalue,
    squared_magnitude,
    times,
    unpack,
)

_PATIENCE = 15  # iterations without a rise, after which a quick pass leaves a draw to a careful one


@dataclass
class KernelResult:
    """The best point, X = factor factor^H, and the best bound with the multipliers behind it."""

    factor: np.ndarray  # (B, J, n, n)
    level: np.ndarray  # (B,)
    bound: np.ndarray  # (B,), inf where none was found
    multipliers: np.ndarray  # (B, K + C)


@dataclass
class _Iterate:
    """A strictly feasible point, in coordinates where X and its dual S are the same diagonal."""

    index: np.ndarray  # (B,), the place in the caller's batch
    tolerance: np.ndarray  # (B,)
    columns: np.ndarray  # (B, J, n, p), the program's rows in these coordinates, transposed
    diagonal: np.ndarray  # (B, J, n)
    slack: np.ndarray  # (B, K + C)
    multipliers: np.ndarray  # (B, K + C)
    level: np.ndarray  # (B,)


@np.errstate(all="ignore")  # A problem that breaks down turns to NaN and leaves the batch.
def maximize(program: FractionalProgram, tolerance: np.ndarray, careful: bool) -> KernelResult:
    """Iterate until bound - level <= tolerance, (B,). `careful` is slower and more exact."""
    count, blocks, _, size = program.rows.shape
    terms = len(program.excess)
    zeros = np.zeros((count, terms + len(program.caps)))
    factor = np.zeros((count, blocks, size, size), complex)
    best = KernelResult(factor, np.full(count, -np.inf), np.full(count, np.inf), zeros.copy())
    # A careful pass follows a failed one, so it starts elsewhere: at a multiple of the identity.
    neutral = np.sqrt(0.5 / program.caps.sum(axis=(1, 2)).max()) * np.eye(size)
    columns = (neutral if careful else program.start.mT) @ program.rows.mT
    ones = np.ones((count, blocks, size))
    point = _Iterate(np.arange(count), tolerance / 1.5, columns, ones, zeros, zeros, zeros[:, 0])
    last_rise = np.zeros(count)

    for iteration in range(200 if careful else 100):
        reached, slope = _restore_feasibility(program, point, first=iteration == 0)
        last_rise[point.index[reached > best.level[point.index] + point.tolerance]] = iteration
        better = reached > best.level[point.index]
        best.level[point.index[better]] = reached[better]
        root = np.sqrt(point.diagonal[better, :, None])
        best.factor[point.index[better]] = point.columns[better, :, :, :size].mT * root

        # The dual side aims just above the level, where it can become a proof of infeasibility.
        trial = point.level + point.tolerance
        left, limits = program.constraints(trial)
        system = _NewtonSystem(point, left, slope)
        margin = (point.multipliers * (limits + 0.1 * point.tolerance[:, None] * slope)).sum(axis=1)
        proven = (system.dual_error < 0.8) & (margin < 0) & (trial < best.bound[point.index])
        best.bound[point.index[proven]] = trial[proven]
        best.multipliers[point.index[proven]] = point.multipliers[proven]

        open_gap = (best.bound - best.level)[point.index] > 1.5 * point.tolerance
        going = open_gap & np.isfinite(system.dual_error + reached)
        going &= careful | (iteration < last_rise[point.index] + _PATIENCE)
        if not going.any():
            break
        point = system.step(program.weight.max(axis=1), careful)
        progress.report_iteration(iteration + 1, usual=20)
        if not going.all():
            point = _Iterate(*(getattr(point, field.name)[going] for field in fields(point)))
            program = program.take(going)
    return best


def _restore_feasibility(
    program: FractionalProgram, point: _Iterate, first: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Lower the level until X reaches it, and give its constraints their true slacks.

    A Newton step misses the product of level and denominator. Left above the optimum, the level
    would drive X to zero. Returns the level of X and each constraint's slope in the level.
    """
    forms = times(squared_magnitude(point.columns).mT, point.diagonal)
    excess, denominator, caps = program.evaluate(forms)
    reached = program.level(excess, denominator)
    kept, unspent = np.split(point.slack, [excess.shape[1]], axis=1)
    if first:
        room = program.ceiling - reached + point.tolerance
        point.level = reached - 0.1 * np.minimum(room, 1 / program.weight.max(axis=1))
        unspent = 1 - caps
    else:
        kept = 0.1 * kept
        point.level = np.minimum(point.level, program.level(excess - kept, denominator + kept))
    exponent = program.credit - program.weight * point.level[:, None]
    surplus = np.exp(exponent) * excess + np.expm1(exponent) * denominator
    point.slack = np.concatenate([np.maximum(surplus, 0.1 * kept), unspent], axis=1)
    if first:
        point.multipliers = 1 / point.slack
    return reached, np.concatenate([program.weight * denominator, 0 * caps], axis=1)


class _NewtonSystem:
    """The optimality conditions, linearized. A vector holds the J blocks, then the slacks."""

    def __init__(self, point: _Iterate, left: np.ndarray, slope: np.ndarray) -> None:
        count, blocks, size, _ = point.columns.shape
        self.point, self.slope, self.split = point, slope, blocks * size * size
        re, im = point.columns.real, point.columns.imag
        outer = re[:, :, :, None] * (re + im)[:, :, None]
        outer += im[:, :, :, None] * (im - re)[:, :, None]
        matrices = outer.reshape(count, blocks, size * size, -1) @ left.transpose(0, 2, 3, 1)
        self.stretch = np.sqrt(point.slack / point.multipliers)
        slacks = self.stretch[..., None] * np.eye(slope.shape[1])
        self.constraints = np.concatenate([matrices.reshape(count, self.split, -1), slacks], axis=1)

        root, scalars = np.sqrt(point.diagonal), point.multipliers * self.stretch
        self.centre = _join(point.diagonal[..., None] * np.eye(size), scalars)
        # Multiplying a step by `relative` measures it against the distance to the boundary.
        self.relative = 1 / _join(root[..., None] * root[..., None, :], scalars)
        self.residual = times(self.constraints, point.multipliers) - self.centre
        self.dual_error = ((self.residual * self.relative) ** 2).sum(axis=1)

    def step(self, steepest: np.ndarray, careful: bool) -> _Iterate:
        """Take Mehrotra's predictor-corrector step. `steepest`, (B,), is the largest weight."""
        point, centre, relative, split = self.point, self.centre, self.relative, self.split
        # QR, because the normal equations lose all their digits near 40 dB.
        basis, inverse = orthogonalize(self.constraints, exact=careful)
        slope = times(inverse.mT, self.slope)
        slope_norm = (slope * slope).sum(axis=1)

        def direction(total: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            projected = times(basis.mT, total - self.residual)
            rise = -(slope * projected).sum(axis=1) / slope_norm
            dual = self.residual + times(basis, projected + rise[:, None] * slope)
            return total - dual, dual, rise

        primal, dual, _ = direction(-centre)
        # The predictor is never taken, so its diagonal says well enough how far it could go.
        reach = 1 / (np.minimum(primal, dual) * relative * -np.sign(centre)).max(axis=1).clip(1)
        gap = (centre * centre).sum(axis=1)
        predicted = (1 - reach + reach * reach * (primal * dual).sum(axis=1) / gap).clip(0, 1)
        enough = 0.35 * point.tolerance * (point.multipliers * self.slope).sum(axis=1)
        target = np.minimum(gap, np.maximum(predicted**2 * gap, enough))
        target /= point.diagonal[0].size + slope.shape[1]

        product = unpack(self._packed(primal)) @ unpack(self._packed(dual))
        product += product.conj().mT
        second_order = _join(
            (product.real + product.imag)
            / (point.diagonal[..., None] + point.diagonal[:, :, None]),
            (primal * dual * relative)[:, split:],
        )
        centring = centre * (target[:, None] * relative * relative - 1)
        primal, dual, rise = direction(centring - reach[:, None] * second_order)

        both = np.stack([primal, dual]) * relative
        lowest = np.concatenate(
            [smallest_eigenvalue(self._packed(both)), both[..., split:]], axis=-1
        )
        # The second limit lets no ratio change by more than a factor e.
        limit = np.maximum(
            np.maximum(-lowest.min(axis=(0, 2)) / 0.99, np.abs(rise) * steepest), 1e-9
        )
        caution = 0.6 if careful else 0.2  # How far a blocked step stays from the boundary.
        length = np.minimum(1, (1 - caution * (1 - 1 / np.maximum(limit, 1))) / limit)
        primal, dual = centre + length[:, None] * primal, centre + length[:, None] * dual
        scaling, diagonal = diagonalize_pair(
            unpack(self._packed(primal)), unpack(self._packed(dual))
        )
        return _Iterate(
            point.index,
            point.tolerance,
            scaling.mT @ point.columns,
            diagonal,
            primal[:, split:] * self.stretch,
            dual[:, split:] / self.stretch,
            point.level + length * rise,
        )

    def _packed(self, vector: np.ndarray) -> np.ndarray:
        _, blocks, size = self.point.diagonal.shape
        return vector[..., : self.split].reshape(*vector.shape[:-1], blocks, size, size)


def _join(blocks: np.ndarray, scalars: np.ndarray) -> np.ndarray:
    return np.concatenate([blocks.reshape(len(blocks), -1), scalars], axis=1)
