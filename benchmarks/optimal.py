"""How many draws `optimal` closes, and what that takes, one draw a call on one core."""

import warnings
from collections.abc import Iterator
from itertools import product

import numpy as np

import igsopt
from benchmarks.timing import print_row, timed

HEADINGS = "Network", "K", "M", "SNR, dB"
# The network, K, each M, each SNR in dB, and the draws of each M and SNR
CASES = (
    ("interference", 2, (1, 2, 3, 4), (0, 10, 20, 30, 40), 10),
    ("interference", 3, (1, 2), (0, 10, 20), 10),
    ("interference", 3, (1, 2), (30,), 15),
    ("broadcast", 3, (1, 2), (0, 10, 20), 10),
    ("broadcast", 3, (1, 2), (30,), 15),
    ("interference", 3, (1, 2), (40,), 4),
    ("interference", 4, (1, 2), (10,), 5),
    ("interference", 4, (1, 2), (20,), 4),
    ("interference", 5, (2,), (10,), 3),
)


def draws_of(case: tuple) -> Iterator[tuple[igsopt.Network, np.ndarray | None]]:
    """Yield each network and its profile. Two users get random ones, and more get equal shares."""
    network, users, antennas, snrs, draws = case
    kind = igsopt.BroadcastChannel if network == "broadcast" else igsopt.InterferenceChannel
    rng = np.random.default_rng(0)
    for seed, (count, snr_db) in enumerate(product(antennas, snrs)):
        for h in igsopt.draw_channels(draws, users, count, seed, network=network):
            yield kind(h, 10 ** (snr_db / 10)), rng.dirichlet([1, 1]) if users == 2 else None


def described(case: tuple) -> list[str]:
    """Return the cells under `HEADINGS`."""
    network, users, antennas, snrs, _ = case
    lists = (", ".join(map(str, values)) for values in (antennas, snrs))
    return [network, str(users), *lists]


def main() -> None:
    """Print a row for each case."""
    warnings.simplefilter("ignore")
    igsopt.solve(igsopt.BroadcastChannel([[1, 2], [2, 1]]), "optimal")  # Loads the code.
    names = "Closed", "Median nodes", "Median time", "Longest", "Largest gap"
    print_row(*HEADINGS, *names, header=True)
    for case in CASES:
        results = []
        for net, profile in draws_of(case):
            design, time = timed(igsopt.solve, net, "optimal", profile, threads=1)
            results.append((design.gap, design.nodes, time / 1000))
        gaps, nodes, times = np.array(results).T
        print_row(
            *described(case),
            f"{(gaps <= 0.01).sum()} of {len(gaps)}",
            f"{np.median(nodes):,.0f}",
            f"{np.median(times):.2f} s",
            f"{times.max():.1f} s",
            f"{gaps.max():.3f}",
        )


if __name__ == "__main__":
    main()
