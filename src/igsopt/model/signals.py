"""All that a design sends: precoders, and perhaps time slots or common streams."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Signals(NamedTuple):
    """Each stream is x = a d + b conj(d), for proper unit symbols d.

    Attributes:
        a, b: (..., K, M, S), of the users' own streams. With slots they are (..., L, K, M, S).
        fractions: (..., L), how long each slot lasts.
        common_a, common_b: (..., T, M, 1), of each transmitter's common stream.
    """

    a: np.ndarray
    b: np.ndarray
    fractions: np.ndarray | None = None
    common_a: np.ndarray | None = None
    common_b: np.ndarray | None = None

    @classmethod
    def proper(cls, beams: np.ndarray) -> "Signals":
        return cls(beams, np.zeros(beams.shape, beams.dtype))  # This touches no memory yet.

    def arrays(self) -> dict[str, np.ndarray]:
        """Return the fields that are there."""
        return {name: array for name, array in self._asdict().items() if array is not None}

    def changed(self, change: Callable[[np.ndarray], np.ndarray]) -> "Signals":
        """Apply a change of the batch's axes to every field."""
        return Signals(**{name: change(array) for name, array in self.arrays().items()})

    def take(self, index: np.ndarray | slice) -> "Signals":
        return self.changed(lambda array: array[index])

    def put(self, index: np.ndarray, part: "Signals") -> None:
        """Replace the draws at `index` by signals that may lack slots or common streams."""
        for name, array in part.in_form_of(self).arrays().items():
            whole = getattr(self, name)
            if array.any() or whole[index].any():  # Zeros that were never written take no memory.
                whole[index] = array

    def in_form_of(self, other: "Signals") -> "Signals":
        """Return the same signals, (B, ...), with the empty slots or common streams of `other`."""
        signals, count = self, len(self.a)
        if other.fractions is not None:
            if self.fractions is None:
                signals = Signals(self.a[:, None], self.b[:, None], np.ones((count, 1)))
            slots = other.fractions.shape[1]
            signals = signals.changed(lambda array: _padded(array, slots))
        if other.common_a is not None and self.common_a is None:
            silent = np.zeros((count, *other.common_a.shape[1:]), complex)
            signals = signals._replace(common_a=silent, common_b=silent.copy())
        return signals

    def through(
        self, change: Callable[[np.ndarray, np.ndarray], np.ndarray], serving: np.ndarray
    ) -> "Signals":
        """Replace all precoders by change(precoders, the transmitter of each stream)."""
        signals = self._replace(a=change(self.a, serving), b=change(self.b, serving))
        if self.common_a is None or self.common_b is None:
            return signals
        each = np.arange(self.common_a.shape[-3])
        return signals._replace(
            common_a=change(self.common_a, each), common_b=change(self.common_b, each)
        )

    def amplified(self, amplitudes: np.ndarray, serving: np.ndarray) -> "Signals":
        """Multiply each transmitter's signals by its amplitude, (..., T)."""
        return self.through(
            lambda beams, senders: beams * amplitudes[..., senders, None, None], serving
        )

    def streams(self, serving: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return a, b and the transmitter of all streams, with the common ones last."""
        if self.common_a is None or self.common_b is None:
            return self.a, self.b, serving
        return (
            np.concatenate([self.a, self.common_a], axis=-3),
            np.concatenate([self.b, self.common_b], axis=-3),
            np.concatenate([serving, np.arange(self.common_a.shape[-3])]),
        )

    def antenna_powers(self, serving: np.ndarray, transmitters: int) -> np.ndarray:
        """Return what each antenna sends, (..., T, M), on average over the slots."""
        a, b, senders = self.streams(serving)
        each = (a.real**2 + a.imag**2 + b.real**2 + b.imag**2).sum(axis=-1)
        if self.fractions is not None:
            each = (each * self.fractions[..., None, None]).sum(axis=-3)
        return np.eye(transmitters)[senders].T @ each

    def powers(self, serving: np.ndarray, transmitters: int) -> np.ndarray:
        """Return what each transmitter sends, (..., T), on average over the slots."""
        return self.antenna_powers(serving, transmitters).sum(axis=-1)


def _padded(array: np.ndarray, slots: int) -> np.ndarray:
    padded = np.zeros((len(array), slots, *array.shape[2:]), array.dtype)
    padded[:, : array.shape[1]] = array
    return padded
