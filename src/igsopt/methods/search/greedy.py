"""Choose promising sets of users from the channel, by adding one after another.

Sum-rate optima in crowded networks have few users on, and random starts rarely hit on them. Each
stream gets its strongest mode on the side with fewer antennas, and an MMSE filter on the other.
The best few sets of each size are kept and grown.
"""

import numpy as np

from igsopt.model.problem import Problem
from igsopt.solvers.small_matrices import in_chunks, squared_magnitude

_MOST_WORK = 30_000_000  # numbers that one draw may update
_CHUNK_ELEMENTS = 200_000  # at a time, to keep working memory flat


def promising_sets(problem: Problem, count: int) -> np.ndarray:
    """Return which modes are on, (B, sets, K, modes), best first. Large networks get fewer sets."""
    draws, users = problem.count, problem.users
    rx_antennas, antennas = problem.rx_antennas, problem.antennas
    modes, length = sorted((rx_antennas, antennas))
    streams = users * modes
    most_on = min(streams, 3 * length + 6)
    count = min(count, _MOST_WORK // (streams**2 * length * most_on))
    found = np.empty((draws, count, streams), bool)
    if count:
        for index in in_chunks(np.arange(draws), _CHUNK_ELEMENTS // (count * streams**2 * length)):
            part = problem.take(index)
            weights = part.shares.repeat(modes, axis=1)
            found[index] = _grow(_arrivals(part), weights, count, most_on)
    return found.reshape(draws, count, users, modes)


def _arrivals(problem: Problem) -> np.ndarray:
    """Return what reaches each stream's filter of each stream, (B, antenna, filter, stream)."""
    count, users = problem.count, problem.users
    rx_antennas, antennas = problem.rx_antennas, problem.antennas
    modes = min(rx_antennas, antennas)
    sharing = np.minimum(problem.cells.sum(axis=1) * modes, antennas)[problem.serving]
    if antennas > rx_antennas:  # The dual uplink.
        heard = problem.mode_rows[:, problem.serving].repeat(modes, axis=1)
    else:
        beams = np.linalg.svd(problem.direct_links, full_matrices=False).Vh.conj()
        heard = beams[:, None] @ problem.links[:, :, problem.serving].mT
        heard = heard.reshape(count, users, users * modes, -1).repeat(modes, axis=1)
    return np.moveaxis(heard / np.sqrt(sharing.repeat(modes))[:, None], -1, 1).copy()


@np.errstate(all="ignore")
def _grow(heard: np.ndarray, weights: np.ndarray, width: int, most_on: int) -> np.ndarray:
    """Return the best sets, (B, width, streams)."""
    count, streams = weights.shape
    draw, own = np.arange(count)[:, None], np.eye(streams, dtype=bool)
    whitened, is_on = heard[:, None], np.zeros((count, 1, streams), bool)
    # A set's key is a sum of its streams' keys, so it is the same in any order.
    keys = np.random.default_rng(0).integers(1, 2**55, streams)
    best_sets, best_values = np.ones((count, width, streams), bool), np.zeros((count, width))
    growing = np.ones(count, bool)
    for _ in range(most_on):
        # Each filter's SINR after each further stream, by the matrix inversion lemma.
        signal = whitened.diagonal(0, 3, 4)[..., None]
        power = squared_magnitude(whitened).sum(axis=2)
        overlap = squared_magnitude(np.multiply(whitened, signal.conj()).sum(axis=2))
        sinr = power.diagonal(0, 2, 3)[..., None] - np.where(own, 0, overlap / (1 + power))
        counted = weights[:, None, :, None] * (is_on[..., None] | own)
        values = np.where(is_on, 0, (counted * np.log1p(sinr.clip(0))).sum(axis=2))
        values = np.nan_to_num(values).reshape(count, -1) * growing[:, None]

        names = ((is_on * keys).sum(axis=-1, keepdims=True) + keys).reshape(count, -1)
        by_name = np.argsort(names, axis=1, kind="stable")
        values[draw, by_name[:, 1:]] *= np.diff(names[draw, by_name]) != 0
        chosen = np.argsort(-values, axis=1, kind="stable")[:, :width]
        parent, added = np.divmod(chosen, streams)
        is_on, values = is_on[draw, parent] | own[added], values[draw, chosen]

        growing &= values[:, 0] > best_values[:, -1]
        pool = np.hstack([best_values, values])
        kept = np.argsort(-pool, axis=1, kind="stable")[:, :width]
        best_sets, best_values = np.hstack([best_sets, is_on])[draw, kept], pool[draw, kept]
        if not growing.any():
            break
        whitened = _whitened_for(whitened[draw, parent], added)
    return best_sets


def _whitened_for(heard: np.ndarray, added: np.ndarray) -> np.ndarray:
    """Whiten the other filters' arrivals, (B, sets, antenna, filter, stream), for a new stream."""
    new = np.take_along_axis(heard, added[..., None, None, None], axis=-1)
    new = new * (np.arange(heard.shape[3]) != added[..., None])[:, :, None, :, None]
    root = np.sqrt(1 + squared_magnitude(new).sum(axis=2, keepdims=True))
    along = np.multiply(new.conj(), heard).sum(axis=2, keepdims=True)
    return heard - np.multiply(new / (root * (1 + root)), along)
