"""How often the sum-rate search misses an optimum that something slower finds."""

import argparse

import numpy as np

import igsopt
from benchmarks.exhaustive import best_on_off
from benchmarks.timing import print_row, timed
from benchmarks.wmmse import wmmse_sum_rate
from igsopt.model.networks import even_cells

SNR_DB = 0, 10, 20, 30
# (K, T, N, M): what to compare with
CASES = {
    (8, 8, 1, 1): "every set of users",
    (16, 16, 1, 1): "every set of users",
    (20, 20, 1, 1): "every set of users",
    (12, 12, 1, 2): "`effort=10`",
    (20, 20, 1, 2): "`effort=10`",
    (20, 1, 1, 4): "`effort=10`",
    (9, 3, 2, 2): "50 WMMSE starts",
    (9, 3, 2, 4): "50 WMMSE starts",
}


def rival_values(rival: str, net: igsopt.Network) -> np.ndarray:
    if rival == "every set of users":
        return np.array([best_on_off(np.abs(h[..., 0, 0]) ** 2, 1.0) for h in net.h])
    if rival == "50 WMMSE starts":
        return wmmse_sum_rate(net.h, net.serving, proper=True, starts=50)
    return igsopt.solve(net, "proper", weights=np.ones(net.users), effort=10).value


def main() -> None:
    """Print on how many draws `proper` is below the rival at all, and by over 1%."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=100, help="at each size and SNR")
    parser.add_argument("--seed", type=int, default=301)
    given = parser.parse_args()
    print_row("K, T, N, M", "Against", *(f"{snr} dB" for snr in SNR_DB), "Ours", header=True)
    for (users, cells, rx_antennas, antennas), rival in CASES.items():
        layout: dict = {"cells": cells, "rx_antennas": rx_antennas}
        h = igsopt.draw_channels(given.draws, users, antennas, given.seed, **layout)
        counts, time = [], 0.0
        for snr_db in SNR_DB:
            net = igsopt.Network(h * 10 ** (snr_db / 20), even_cells(users, cells))
            design, spent = timed(igsopt.solve, net, "proper", weights=np.ones(users))
            ratio = design.value / rival_values(rival, net)
            counts.append(f"{(ratio < 1 - 1e-6).sum()}, {(ratio < 0.99).sum()}")
            time += spent / given.draws / len(SNR_DB)
        print_row(f"{users}, {cells}, {rx_antennas}, {antennas}", rival, *counts, f"{time:.1f} ms")


if __name__ == "__main__":
    main()
