"""How many draws `optimal` closes, and what that takes, one draw a call on one core."""

import warnings

import numpy as np

import igsopt
from benchmarks.timing import print_row, timed

# K, each M, each SNR in dB, the tolerance, and the draws of each M and SNR
CASES = (
    (2, (1, 2, 3, 4), (0, 10, 20, 30, 40), 0.01, 25),
    (3, (1, 2), (0, 5, 10), 0.05, 20),
    (3, (1, 2), (20,), 0.05, 15),
    (3, (1, 2), (30,), 0.05, 5),
    (4, (1, 2), (10,), 0.05, 10),
    (4, (1, 2), (20,), 0.05, 3),
    (5, (2,), (10,), 0.05, 3),
)


def main() -> None:
    """Print a row for each case. Two users get random profiles, and more get equal shares."""
    warnings.simplefilter("ignore", igsopt.AccuracyWarning)
    igsopt.solve(igsopt.BroadcastChannel([[1, 2], [2, 1]]), "optimal")  # Loads the code.
    names = "closed", "median nodes", "median time", "longest", "largest gap"
    print_row("K", "M", "SNR, dB", "tolerance", *names, header=True)
    rng = np.random.default_rng(0)
    for users, antennas, snrs, tolerance, draws in CASES:
        results = []
        for seed, (count, snr_db) in enumerate((m, snr) for m in antennas for snr in snrs):
            for h in igsopt.draw_channels(draws, users, count, seed):
                net = igsopt.InterferenceChannel(h, 10 ** (snr_db / 10))
                profile = rng.dirichlet([1, 1]) if users == 2 else None
                design, time = timed(igsopt.solve, net, "optimal", profile, tolerance=tolerance)
                results.append((design.bound - design.value, design.nodes, time / 1000))
        gaps, nodes, times = np.array(results).T
        print_row(
            users,
            *(", ".join(map(str, values)) for values in (antennas, snrs)),
            tolerance,
            f"{(gaps <= tolerance).sum()} of {len(gaps)}",
            f"{np.median(nodes):,.0f}",
            f"{np.median(times):.2f} s",
            f"{times.max():.1f} s",
            f"{gaps.max():.3f}",
        )


if __name__ == "__main__":
    main()
