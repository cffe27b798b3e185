"""`joint` against SciPy's SLSQP, and against itself at ten times the effort."""

import argparse

import numpy as np

import igsopt
from benchmarks.slsqp import slsqp_value
from benchmarks.timing import print_row, rayleigh, timed

SNR_DB = (0, 10, 20, 30, 40)


def main() -> None:
    """Print both tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=30, help="for SLSQP, at each size and SNR")
    draws = parser.parse_args().draws
    igsopt.solve(igsopt.BroadcastChannel([[1, 2], [2, 1]]), "joint")  # Loads the code.
    against_slsqp(draws)
    against_more_effort(10 * draws)


def against_more_effort(draws: int) -> None:
    """Print how often, and how far, the search ends below what `effort=10` finds."""
    print_row("K, M", "SNR", "time a draw", "draws over 1% short", "mean short by", header=True)
    for users, antennas in (2, 1), (3, 2), (4, 2), (6, 2):
        for snr in 10, 30:
            net = igsopt.InterferenceChannel(rayleigh(draws, users, antennas, snr))
            design, time = timed(igsopt.solve, net, "joint")
            better = igsopt.solve(net, "joint", effort=10).value
            print_row(
                f"{users}, {antennas}",
                f"{snr} dB",
                f"{time / draws:.2f} ms",
                f"{(design.value < 0.99 * better).mean():.1%}",
                f"{1 - design.value.mean() / better.mean():.2%}",
            )


def against_slsqp(draws: int) -> None:
    """Print how far our mean is above that of 16 starts at each SNR, and the ratio of the times."""
    times = "joint", "SLSQP, exact gradients", "SLSQP, finite differences"
    print_row("K, M", *(f"{snr} dB" for snr in SNR_DB), *times, header=True)
    for users, antennas in (2, 1), (3, 2), (4, 2):
        gains = np.stack([rayleigh(draws, users, antennas, snr) for snr in SNR_DB])
        flat = gains.reshape(-1, *gains.shape[2:])
        design, ours = timed(igsopt.solve, igsopt.InterferenceChannel(gains), "joint")
        values, exact = np.array([timed(slsqp_value, h) for h in flat]).T
        plain = [
            timed(slsqp_value, h, exact_gradients=False)[1] for h in flat[:: max(1, draws // 4)]
        ]
        lead = design.value.mean(axis=1) / values.reshape(len(SNR_DB), -1).mean(axis=1) - 1
        ours /= len(flat)
        print_row(
            f"{users}, {antennas}",
            *(f"{share:+.2%}" for share in lead),
            f"{ours:.1f} ms",
            *(f"{time:,.0f} ms ({time / ours:.0f}x)" for time in (exact.mean(), np.mean(plain))),
        )


if __name__ == "__main__":
    main()
