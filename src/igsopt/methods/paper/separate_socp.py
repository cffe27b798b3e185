"""The SOCP baseline of Fig. 3 (K = 2, M = 1): the exact optimum of (P1.5) without a relaxation.

Only the phase difference of z_1 and z_2 matters, and for a fixed phase and tau, (P1.5) is an SOCP
in the two magnitudes. Scaling both up keeps it feasible, so one user has z = 1. The other's z = x
must then lie in the unit disc and in two regions bounded by circles. If any x does, the one
farthest from 0 does, and that is one of nine points. This module shares no code with the SDR.
"""

import numpy as np

from igsopt.methods.case import Case, Refusal
from igsopt.methods.method import Method
from igsopt.methods.paper.two_links import needs_two_single_antenna_links
from igsopt.methods.settings import Settings
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import CERTIFIED, Earlier, Solution

_STEPS = 34  # of bisection, which shrink the interval to 6e-11 of its length
_MARGIN = 1e-7  # bit


class SeparateSocp(Method):
    name = "separate-socp"
    about = "the certified optimum for proper's beams. Its bound holds for those beams only."
    status = CERTIFIED
    after = ("proper",)

    def refuses(self, case: Case) -> Refusal | None:
        return needs_two_single_antenna_links(case)

    def milliseconds(self, case: Case) -> float:
        return 0.2

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        return _bisect(problem, earlier[0].beams)


@np.errstate(all="ignore")  # A candidate that is not finite becomes x = 0.
def _bisect(problem: Problem, beams: np.ndarray) -> Solution:
    """Bisect on R = r* + tau for the proper beamformers, (B, 2, 1)."""
    squares = np.multiply(problem.gains[..., 0], beams[:, None, :, 0]) ** 2
    # Axes: who has z = 1, receiver, draw. `fixed` is that user's link, and `free` the other's.
    fixed, shares = squares.transpose(2, 1, 0), problem.shares.T
    free, wanted = fixed[::-1], np.eye(2)[..., None]
    power = 1 + np.abs(fixed) + np.abs(free)
    leaks = np.abs(fixed) * (1 - wanted), np.abs(free) * wanted
    clutter = 1 + leaks[0] + leaks[1]

    def value(x: np.ndarray) -> np.ndarray:
        x = x[..., None, :]
        improper, leaked = np.abs(fixed + np.multiply(free, x)), leaks[0] + leaks[1] * np.abs(x)
        above = (power + improper) * np.maximum(power - improper, 1)
        below = (clutter + leaked) * np.maximum(clutter - leaked, 1)
        return (np.log2(above / below) / (2 * shares)).min(axis=-2)

    proper = np.log2(power[0] / clutter[0]) / shares
    best, z = proper.min(axis=0), np.zeros((len(beams), 2), complex)
    # No user gains more than if its interference were maximally improper and its signal proper.
    ceiling = (proper + np.log2(clutter[0] ** 2 / (2 * clutter[0] - 1)) / (2 * shares)).min(axis=0)
    rounding = 2e-15 * (power[0] / shares).max(axis=0)
    low, high, draws = best, ceiling, np.arange(len(beams))
    for _ in range(_STEPS):
        level = (low + high) / 2
        # The points are those of a slightly higher level, so rounding cannot reject them.
        ratio = 4 ** (shares * (level + _MARGIN + rounding))
        points = _extreme_points(
            ratio * leaks[1] ** 2 - np.abs(free) ** 2,
            -np.multiply(fixed.conj(), free),
            power**2 - np.abs(fixed) ** 2 - ratio * (clutter**2 - leaks[0] ** 2),
        )
        values = value(points).reshape(-1, len(draws))
        winner = values.argmax(axis=0)
        reached, x = values[winner, draws], points.reshape(values.shape)[winner, draws]
        pair = np.where(winner[:, None] % 2 == np.arange(2), 1, x[:, None])
        best, z = np.maximum(best, reached), np.where((reached > best)[:, None], pair, z)
        low, high = np.where(reached >= level, (level, high), (low, level))

    # Scaling up is safe only above every user's proper level, which matters if one has a surplus.
    bound = np.minimum(np.maximum(high, proper.max(axis=0)) + _MARGIN, ceiling) + 2 * rounding
    angle = np.arcsin(np.minimum(np.abs(z), 1))[..., None] / 2
    phase = np.exp(1j * np.angle(z))[..., None]
    a, b = beams * np.cos(angle), np.multiply(beams, phase) * np.sin(angle)
    return Solution(Signals.of_beams(a, b), bound, bound - best)


def _extreme_points(square: np.ndarray, linear: np.ndarray, constant: np.ndarray) -> np.ndarray:
    """Return the candidates for x, (9, 2, B), in the unit disc.

    Receiver k needs square |x|^2 + 2 Re(linear x) + constant >= 0; each input is (2, 2, B).
    """
    circles = [(square[:, k], linear[:, k], constant[:, k]) for k in range(2)]
    (a1, b1, c1), (a2, b2, c2) = circles
    points = [np.ones_like(b1)]

    def crossing(
        a: np.ndarray, b: np.ndarray, c: np.ndarray, radius: np.ndarray
    ) -> list[np.ndarray]:
        turn = np.arccos(np.clip(-(a * radius**2 + c) / (2 * np.abs(b) * radius), -1, 1))
        return [radius * np.exp(1j * (side * turn - np.angle(b))) for side in (1, -1)]

    for a, b, c in circles:
        points += crossing(a, b, c, np.ones_like(a))
        farthest = (np.abs(b) + np.sqrt(np.maximum(np.abs(b) ** 2 - a * c, 0))) / -a
        points.append(farthest * np.exp(-1j * np.angle(b)))
    # The two circles meet on the line Re(normal x) = offset. Cut the rounder one with it.
    normal, offset = a2 * b1 - a1 * b2, (a1 * c2 - a2 * c1) / 2
    across, distance = np.exp(-1j * np.angle(normal)), offset / np.abs(normal)
    first = np.abs(a1 * b2) > np.abs(a2 * b1)
    a, b, c = (np.where(first, one, other) for one, other in zip(*circles, strict=True))
    b = np.multiply(b, across)
    rest = a * distance**2 + 2 * b.real * distance + c
    root = b.imag + np.copysign(np.sqrt(np.maximum(b.imag**2 - a * rest, 0)), b.imag)
    points += [np.multiply(across, distance + 1j * along) for along in (root / a, rest / root)]
    stacked = np.stack(points)
    return np.where(np.isfinite(stacked), stacked / np.maximum(np.abs(stacked), 1), 0)
