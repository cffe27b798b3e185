"""The sum rate of `proper` and `joint` against WMMSE with 8 starts: the mean, and the time."""

import argparse

import numpy as np

import igsopt
from benchmarks.timing import print_row, timed
from benchmarks.wmmse import wmmse_sum_rate
from igsopt.model.networks import even_cells

SNR_DB = (0, 10, 20, 30)
SIZES = ((4, 4, 1, 1), (3, 3, 1, 2), (3, 3, 2, 2), (6, 2, 1, 2), (6, 3, 2, 4))  # K, T, N, M


def main() -> None:
    """Print how far our mean is above WMMSE's at each SNR, with the ratio of the times."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=100, help="at each size and SNR")
    draws = parser.parse_args().draws
    print_row(
        "K, T, N, M", "method", *(f"{snr} dB" for snr in SNR_DB), "ours", "WMMSE", header=True
    )
    for users, cells, rx_antennas, antennas in SIZES:
        h = igsopt.draw_channels(draws, users, antennas, cells=cells, rx_antennas=rx_antennas)
        serving, weights = even_cells(users, cells), np.ones(users)
        igsopt.solve(igsopt.Network(h[0], serving), "joint", weights=weights)  # Loads the code.
        for method in ("proper", "joint"):
            leads, ours, theirs = [], 0.0, 0.0
            for links in (h * 10 ** (snr / 20) for snr in SNR_DB):
                design, own = timed(
                    igsopt.solve, igsopt.Network(links, serving), method, weights=weights
                )
                rates, peer = timed(wmmse_sum_rate, links, serving, method == "proper")
                leads.append(f"{design.value.mean() / rates.mean() - 1:+.2%} ({peer / own:.0f}x)")
                ours, theirs = ours + own / draws / len(SNR_DB), theirs + peer / draws / len(SNR_DB)
            size = f"{users}, {cells}, {rx_antennas}, {antennas}"
            print_row(
                size, method, *leads, f"{ours:.2f} ms", f"{theirs:.1f} ms ({theirs / ours:.0f}x)"
            )


if __name__ == "__main__":
    main()
