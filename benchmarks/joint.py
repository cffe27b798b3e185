"""`joint` against SciPy's SLSQP with 16 random starts: the mean value, and the time."""

import argparse

import numpy as np

import igsopt
from benchmarks.slsqp import slsqp_value
from benchmarks.timing import print_row, rayleigh, timed

SNR_DB = (0, 10, 20, 30, 40)


def main() -> None:
    """Print how far our mean is above SLSQP's at each SNR, and the ratio of the times."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=60, help="at each size and SNR")
    draws = parser.parse_args().draws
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
