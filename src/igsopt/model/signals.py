"""All that a design sends: streams in time slots."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Scheme(NamedTuple):
    """What a method's signals may have beyond one stream for each user, all the time."""

    slots: int | None = None
    splits: bool = False  # whether each transmitter also sends a common stream


PLAIN = Scheme()


class Signals(NamedTuple):
    """Each stream is x = a d + b conj(d), for proper unit symbols d.

    The first K of the J streams are the users' own. Any others are the transmitters' common
    streams, in order, which all users of that transmitter decode.

    Attributes:
        a, b: (..., L, J, M, S), in each of L slots.
        fractions: (..., L), how long each slot lasts.
    """

    a: np.ndarray
    b: np.ndarray
    fractions: np.ndarray

    @classmethod
    def steady(cls, a: np.ndarray, b: np.ndarray | None = None) -> "Signals":
        """Return precoders (..., J, M, S) that are sent all the time. Without b they are proper."""
        if b is None:
            b = np.zeros(a.shape, a.dtype)
        return cls(a[..., None, :, :, :], b[..., None, :, :, :], np.ones((*a.shape[:-3], 1)))

    @classmethod
    def of_beams(cls, a: np.ndarray, b: np.ndarray | None = None) -> "Signals":
        """The same for one symbol a stream, (..., J, M)."""
        return cls.steady(a[..., None], None if b is None else b[..., None])

    @classmethod
    def zeros(cls, shape: tuple[int, ...]) -> "Signals":
        """Return silence of the shape (B, L, J, M, S). It takes no memory until it is written."""
        return cls(np.zeros(shape, complex), np.zeros(shape, complex), np.zeros(shape[:2]))

    @property
    def beams(self) -> np.ndarray:
        """(..., J, M), the a of signals that are `of_beams`."""
        return self.a[..., 0, :, :, 0]

    def senders(self, serving: np.ndarray) -> np.ndarray:
        """Return each stream's transmitter, (J,)."""
        return np.concatenate([serving, np.arange(self.a.shape[-3] - len(serving))])

    def changed(self, change: Callable[[np.ndarray], np.ndarray]) -> "Signals":
        """Apply a change of the batch's axes to every field."""
        return Signals(*map(change, self))

    def with_precoders(self, change: Callable[[np.ndarray], np.ndarray]) -> "Signals":
        """Apply a change to both a and b."""
        return Signals(change(self.a), change(self.b), self.fractions)

    def take(self, index: np.ndarray | slice) -> "Signals":
        return self.changed(lambda array: array[index])

    def put(self, index: np.ndarray, part: "Signals") -> None:
        """Replace the draws at `index` by signals that may have fewer slots or streams."""
        for whole, array in zip(self, part.padded_like(self), strict=True):
            if array.any() or whole[index].any():  # Zeros that were never written take no memory.
                whole[index] = array

    def padded_like(self, other: "Signals") -> "Signals":
        """Return the same signals, (B, ...), with at least the slots and streams of `other`."""
        shape = tuple(map(max, self.a.shape[1:], other.a.shape[1:]))
        if shape == self.a.shape[1:]:
            return self
        count, slots, streams = self.a.shape[:3]
        padded = Signals.zeros((count, *shape))
        padded.a[:, :slots, :streams] = self.a
        padded.b[:, :slots, :streams] = self.b
        padded.fractions[:, :slots] = self.fractions
        return padded

    def amplified(self, amplitudes: np.ndarray, serving: np.ndarray) -> "Signals":
        """Multiply each transmitter's signals by its amplitude, (..., T)."""
        each = amplitudes[..., None, self.senders(serving), None, None]
        return self.with_precoders(lambda precoders: precoders * each)

    def slot_powers(self, serving: np.ndarray, transmitters: int) -> np.ndarray:
        """Return what each antenna sends in each slot, (..., L, T, M)."""
        a, b = self.a, self.b
        each = (a.real**2 + a.imag**2 + b.real**2 + b.imag**2).sum(axis=-1)
        own, common = np.split(each, [len(serving)], axis=-2)
        sent = np.eye(transmitters)[serving].T @ own
        return sent + common if common.size else sent

    def antenna_powers(self, serving: np.ndarray, transmitters: int) -> np.ndarray:
        """Return what each antenna sends on average, (..., T, M)."""
        return (self.slot_powers(serving, transmitters) * self.fractions[..., None, None]).sum(-3)

    def powers(self, serving: np.ndarray, transmitters: int) -> np.ndarray:
        """Return what each transmitter sends on average, (..., T)."""
        a, b = (part.reshape(*part.shape[:-2], math.prod(part.shape[-2:])) for part in self[:2])
        each = (np.vecdot(a, a) + np.vecdot(b, b)).real * self.fractions[..., None]
        is_its = self.senders(serving) == np.arange(transmitters)[:, None]
        return (each.sum(axis=-2)[..., None, :] * is_its).sum(axis=-1)
