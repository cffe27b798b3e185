"""Our designs for channel errors against a sample-average design, on errors that neither saw."""

from itertools import product
from typing import NamedTuple

import numpy as np

import igsopt
from benchmarks.rivals import sample_average
from benchmarks.timing import print_row, timed
from igsopt.methods.search.points import as_columns
from igsopt.model.networks import network_class
from igsopt.model.scaling import amplitude

SIZES = (True, 2, 2), (True, 3, 3), (True, 4, 4), (True, 4, 2), (False, 2, 2), (False, 3, 2)
LEVELS = list(product((0.01, 0.1, 0.3), (10, 25, 40)))  # the error, and the SNR in dB


class Compared(NamedTuple):
    share: float  # of the rival's mean value
    over_trusting: float  # our time over that without the variance
    over_rival: float


def compare(
    method: str,
    size: tuple[bool, int, int],
    level: tuple[float, float],
    max_min: bool,
    draws: int = 40,
) -> Compared:
    """`size` is whether it is a broadcast channel, K and M."""
    (broadcast, users, antennas), (error, snr_db) = size, level
    model: dict = {"network": "broadcast" if broadcast else "interference", "csi_error": error}
    estimate = igsopt.draw_channels(draws, users, antennas, 501, **model)[1] * amplitude(snr_db)
    variance, network = error * amplitude(snr_db) ** 2, network_class(broadcast)
    posed: dict = {"threads": 1, "weights": None if max_min else np.ones(users)}
    trusting, trusting_ms = timed(igsopt.solve, network(estimate), method, **posed)
    net = network(estimate, estimate=estimate, error_variance=variance)
    ours, our_ms = timed(igsopt.solve, net, method, **posed)

    links, proper = net.links()[:, :, :, 0], method.startswith("proper")
    theirs, their_ms = timed(
        sample_average.robust_beams, links, variance, _beams(trusting), max_min, proper
    )
    fresh = sample_average.sampled(links, variance, 400, np.random.default_rng(502))
    values = [
        sample_average.value_and_slope(fresh, beams, max_min)[0].mean()
        for beams in (_beams(ours), theirs)
    ]
    return Compared(values[0] / values[1], our_ms / trusting_ms, our_ms / their_ms)


def _beams(design: igsopt.Design) -> np.ndarray:
    return as_columns(design.signals.a[:, 0], design.signals.b[:, 0])


def main() -> None:
    """Print our share of the rival's mean and the ratios of the times, over all cases."""
    times = "Time over trusting: median", "most", "Time over the rival's: median", "most"
    print_row("Method", "Objective", "Share: median", "least", "Below 0.97", *times, header=True)
    for method, max_min in product(("proper", "proper-split", "joint"), (True, False)):
        sizes = [size for size in SIZES if size[0] or "split" not in method]
        for size in sizes:
            compare(method, size, LEVELS[-1], max_min, draws=2)  # Loads the code.
        shares, *ratios = np.transpose(
            [compare(method, *case, max_min) for case in product(sizes, LEVELS)]
        )
        cells = (
            f"{np.median(shares):.3f}",
            f"{shares.min():.3f}",
            f"{(shares < 0.97).sum()} of {len(shares)}",
        )
        spans = [f"{summary(ratio):.2f}" for ratio in ratios for summary in (np.median, np.max)]
        print_row(method, "max-min" if max_min else "sum rate", *cells, *spans)


if __name__ == "__main__":
    main()
