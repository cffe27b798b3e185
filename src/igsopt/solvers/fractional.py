"""The problem that both convex stages share: a max-min of log-fractions over PSD blocks."""

from dataclasses import dataclass, replace

import numpy as np

from igsopt.solvers.small_matrices import squared_magnitude, times


@dataclass(frozen=True)
class FractionalProgram:
    """B problems in J Hermitian n x n blocks X_j >= 0, each of the form

        maximize  min_k  (credit_k + ln(1 + E_k(X) / D_k(X))) / weight_k   with  cap_i(X) <= 1.

    E_k, D_k - 1 and cap_i are linear combinations of the rank-one forms r X_j r^H. D_k and
    D_k + E_k must be positive wherever the caps hold. The objective's value is called the level.

    Attributes:
        rows: (B, J, p, n), the vectors r of each block. The first n are the identity.
        excess, denominator: (K, J, p), the coefficients of the forms in E_k and in D_k - 1.
            The second may have the batch axis in front.
        caps: (C, J, p), the coefficients of the forms in cap_i.
        weight, credit: (B, K).
        ceiling: (B,), any proven upper bound on the level.
        start: (B, J, n, n), the factor of a promising X > 0 with slack in every cap.
        negligible: a problem whose ceiling is this close to the level of X = 0 is not solved.
        max_trace: a bound on the trace of each block that the caps imply.
    """

    rows: np.ndarray
    excess: np.ndarray
    denominator: np.ndarray
    caps: np.ndarray
    weight: np.ndarray
    credit: np.ndarray
    ceiling: np.ndarray
    start: np.ndarray
    negligible: float
    max_trace: float

    def take(self, index: np.ndarray) -> "FractionalProgram":
        """Return the problems at `index`."""
        batched = ["rows", "weight", "credit", "ceiling", "start"]
        if self.denominator.ndim == 4:
            batched.append("denominator")
        return replace(self, **{name: getattr(self, name)[index] for name in batched})

    def evaluate(self, forms: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return E and D, (B, K), and the caps, (B, C), from the forms r X_j r^H, (B, J, p)."""
        flat = forms.reshape(len(forms), -1)
        excess, denominator, caps = (
            times(coefficients.reshape(*coefficients.shape[:-2], -1), flat)
            for coefficients in (self.excess, self.denominator, self.caps)
        )
        return excess, 1 + denominator, caps

    def level(self, excess: np.ndarray, denominator: np.ndarray) -> np.ndarray:
        """Return the objective, (B,), from E and D, (B, K)."""
        return ((self.credit + np.log1p(excess / denominator)) / self.weight).min(axis=1)

    def level_of(self, factor: np.ndarray) -> np.ndarray:
        """Return the objective, (B,), at X = factor factor^H, (B, J, n, r)."""
        return self.level(*self.evaluate(self.forms(factor))[:2])

    def forms(self, factor: np.ndarray) -> np.ndarray:
        """Return r X_j r^H, (B, J, p), at X = factor factor^H, (B, J, n, r)."""
        return squared_magnitude(self.rows @ factor).sum(axis=-1)

    def constraints(self, level: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Write "X reaches `level`", (B,), as K + C linear constraints A . forms <= b.

        Term k must have the ratio g_k = exp(weight_k level - credit_k), which is
        (1 - 1 / g_k) D_k - E_k / g_k <= 0. Returns A, (B, K + C, J, p), and b, (B, K + C).
        """
        exponent = self.credit - self.weight * level[:, None]
        shortfall, inverse = np.expm1(exponent), np.exp(exponent)
        count, terms = exponent.shape
        left = np.empty((count, terms + len(self.caps), *self.caps.shape[1:]))
        left[:, :terms] = (
            -shortfall[..., None, None] * self.denominator - inverse[..., None, None] * self.excess
        )
        left[:, terms:] = self.caps
        return left, np.concatenate([shortfall, np.ones((count, len(self.caps)))], axis=1)
