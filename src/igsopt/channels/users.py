"""Keep some users of stored channels: those that were named, or some at random for each draw."""

import numpy as np
from numpy.typing import ArrayLike

from igsopt.model.checks import as_numbers
from igsopt.model.networks import even_cells


def as_selection(select: ArrayLike, users: int, first: int) -> np.ndarray:
    """Return the chosen users, counted from 0. The given ones count from `first`."""
    given = np.atleast_1d(as_numbers("select", select, float))
    if given.ndim != 1 or not given.size:
        raise ValueError("select must list at least one user")
    unknown = given[(given % 1 != 0) | (given < first) | (given >= users + first)]
    if unknown.size:
        last = users - 1 + first
        raise ValueError(
            f"select holds {unknown[0]:g}, but here users count from {first} to {last}"
        )
    if len(np.unique(given)) < len(given):
        raise ValueError("select names a user twice")
    return given.astype(int) - first


def keep_users(h: np.ndarray, users: np.ndarray, with_transmitters: bool) -> np.ndarray:
    """Return h[draw, rx, tx, ...] for some users, and if asked for their own transmitters only."""
    if with_transmitters:
        return h[:, users[:, None], users]
    return h[:, users]


def draw_from_pool(
    pool: np.ndarray, draws: range, users: int, seed: int, serving: list[int] | None
) -> np.ndarray:
    """Return these draws, each of `users` distinct users of the pool h[draw, rx, ...].

    Draw i comes from the pool's draw i, cyclically, and depends on the seed and on i alone. With
    `serving`, from 0 and for the whole pool, the users fill the cells evenly and in order.
    """
    paired = serving is None and pool.ndim > 3 and pool.shape[1] == pool.shape[2]
    pool_cells = np.array(serving or [0] * pool.shape[1])
    wanted = np.bincount(even_cells(users, pool.shape[2] if serving else 1))
    drawn = []
    for draw in draws:
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(draw,)))
        order = rng.permutation(pool.shape[1])
        chosen = [order[pool_cells[order] == cell][:count] for cell, count in enumerate(wanted)]
        drawn.append(keep_users(pool[draw % len(pool)][None], np.concatenate(chosen), paired))
    return np.concatenate(drawn)
