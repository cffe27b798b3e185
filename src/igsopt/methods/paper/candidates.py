"""Feasible points z of (P1.5), and their objective."""

from typing import NamedTuple

import numpy as np

from igsopt.methods.paper.relaxation import Relaxation


class Candidates(NamedTuple):
    """L points for each draw. As reals, [Re z; Im z], every operation on them is contiguous."""

    points: np.ndarray  # (B, 2K, L)
    gains: np.ndarray  # (B, L), the objective tau

    @classmethod
    def of(
        cls, relaxation: Relaxation, draws: np.ndarray | slice, points: np.ndarray
    ) -> "Candidates":
        """Clip any points to |z_k| <= 1, and judge them."""
        length = np.sqrt(np.maximum(_squares(points), 1))[:, None]
        points = (points.reshape(len(points), 2, -1, points.shape[-1]) / length).reshape(
            points.shape
        )
        # 1 - |m_k^H z|^2 and 1 - |w_k^H z|^2. Only above 150 dB can rounding take them to 0.
        both = np.maximum(1 - _squares(relaxation.real_rows[draws] @ points), 1e-16)
        above, below = np.split(both, 2, axis=1)
        credit, weight = relaxation.program.credit[draws], relaxation.program.weight[draws]
        each_user = (np.log(above / below) + credit[..., None]) * (1 / weight[..., None])
        return cls(points, each_user.min(axis=1))

    @property
    def z(self) -> np.ndarray:
        """(B, L, K)."""
        real, imaginary = np.split(self.points, 2, axis=1)
        return (real + 1j * imaginary).mT.copy()

    def best(self, count: int = 1) -> "Candidates":
        """Return so many, the best first. If there are fewer, they are repeated."""
        if count == 1:
            order = self.gains.argmax(axis=1)[:, None]
        else:
            order = np.argsort(-self.gains, axis=1, kind="stable")
            order = order[:, np.arange(count) % order.shape[1]]
        points = np.take_along_axis(self.points, order[:, None], axis=2)
        return Candidates(points, np.take_along_axis(self.gains, order, axis=1))

    def added_to(self, others: "Candidates", draws: np.ndarray) -> "Candidates":
        """Return the candidates of some draws among `others`, followed by these."""
        points = np.concatenate([others.points[draws], self.points], axis=-1)
        return Candidates(points, np.hstack([others.gains[draws], self.gains]))


def _squares(z: np.ndarray) -> np.ndarray:
    real, imaginary = np.split(z * z, 2, axis=1)
    return real + imaginary
