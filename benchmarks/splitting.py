"""Rate splitting against SLSQP from 16 random starts, with exact gradients."""

from itertools import product

import numpy as np

import igsopt
from benchmarks.slsqp_split import slsqp_split_value
from benchmarks.timing import print_row, timed

_TIMED, _COMPARED = 200, 12


def main() -> None:
    """Print how far our mean is above the peer's, and how many times faster we are."""
    print_row("K, M", "Objective", "Method", "10 dB", "20 dB", "30 dB", header=True)
    igsopt.solve(igsopt.BroadcastChannel([[1], [2]]), "joint-split")  # Loads the code.
    cases = product([(2, 2), (4, 2)], ["max-min", "sum"], ["proper-split", "joint-split"])
    for (users, antennas), objective, method in cases:
        h = igsopt.draw_channels(_TIMED, users, antennas, seed=21, network="broadcast")
        weights, cells = np.ones(users) if objective == "sum" else None, []
        for snr_db in 10, 20, 30:
            net = igsopt.BroadcastChannel(h, 10 ** (snr_db / 10))
            ours, our_ms = timed(igsopt.solve, net, method, weights=weights, threads=1)
            options = {"proper": method == "proper-split", "weighted": objective == "sum"}
            draws = net.unit_links()[:_COMPARED, :, 0, 0]
            values, ms = np.mean([timed(slsqp_split_value, g, **options) for g in draws], axis=0)
            gain = ours.value[:_COMPARED].mean() / values - 1
            cells.append(f"{gain:+.3%}, {our_ms / _TIMED:.1f} ms ({ms * _TIMED / our_ms:.0f}x)")
        print_row(f"{users}, {antennas}", objective, method, *cells)


if __name__ == "__main__":
    main()
