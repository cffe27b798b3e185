"""Branch and bound over boxes of uplink powers. A box leaves only with a proven bound."""

from typing import NamedTuple

import numpy as np

from igsopt.methods.scheduling.uplink import Estimate, Uplink
from igsopt.solvers import progress

_CORNERS_A_BATCH = 32_768  # a box has 2^K, and these fit into the processor's cache


class Outcome(NamedTuple):
    bound: float  # on the worth of any slot, however the search ended
    nodes: int
    better: np.ndarray | None  # the uplink powers that ended it


class _Boxes(NamedTuple):
    low: np.ndarray  # (K, n)
    high: np.ndarray  # (K, n)
    offsets: np.ndarray  # (K, n); lengths are measured in ln(q + offset)
    bound: np.ndarray  # (n,), that of the parent

    def take(self, index: np.ndarray) -> "_Boxes":
        return _Boxes(*(array[..., index] for array in self))

    def middle(self) -> np.ndarray:
        """Return sqrt((low + offsets) (high + offsets)) - offsets, without cancellation."""
        ratio = np.sqrt((self.high + self.offsets) / (self.low + self.offsets))
        return self.low + (self.high - self.low) / (1 + ratio)


@np.errstate(all="ignore")
def highest_worth(uplink: Uplink, level: float, alarm: float, max_nodes: int) -> Outcome:
    """Split boxes until each is proven below `level`, or a point is worth more than `alarm`."""
    high = uplink.limits[:, None]
    waiting = _Boxes(0 * high, high, uplink.first_offsets[:, None], np.array([np.inf]))
    closed, nodes, better = -np.inf, 0, None
    while len(waiting.bound) and nodes < max_nodes and better is None:
        progress.report(nodes / max_nodes)
        count = min(_CORNERS_A_BATCH >> len(high), max_nodes - nodes)
        boxes, waiting = _highest(waiting, count)
        # Near the logarithmic mean, the tangent errs equally at both ends.
        point = np.maximum((4 * boxes.middle() + boxes.low + boxes.high) / 6, 1e-100)
        found = uplink.estimate(boxes.low, boxes.high, point)
        nodes += len(boxes.bound)
        if found.reached.max() > alarm:
            better = point[:, found.reached.argmax()]
        bound = np.fmin(found.bound, boxes.bound)  # A NaN closes nothing.
        is_open = bound > level
        closed = bound[~is_open].max(initial=closed)
        halves = _halves(boxes._replace(offsets=found.offsets, bound=bound), found, is_open)
        waiting = _Boxes(*(np.concatenate(x, axis=-1) for x in zip(waiting, *halves, strict=True)))
    return Outcome(float(waiting.bound.max(initial=closed)), nodes, better)


def _highest(boxes: _Boxes, count: int) -> tuple[_Boxes, _Boxes]:
    """Return so many boxes with the highest bounds, and the others."""
    if len(boxes.bound) <= count:
        return boxes, boxes.take(np.zeros(0, int))
    order = np.argpartition(-boxes.bound, count)
    return boxes.take(order[:count]), boxes.take(order[count:])


def _halves(boxes: _Boxes, found: Estimate, is_open: np.ndarray) -> tuple[_Boxes, _Boxes]:
    """Cut each open box across the side that adds most to its bound."""
    boxes = boxes.take(is_open)
    is_cut = np.arange(len(boxes.low))[:, None] == found.errors[:, is_open].argmax(axis=0)
    middle = np.fmin(np.fmax(boxes.middle(), boxes.low), boxes.high)
    return (
        boxes._replace(high=np.where(is_cut, middle, boxes.high)),
        boxes._replace(low=np.where(is_cut, middle, boxes.low)),
    )
