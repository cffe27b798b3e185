"""How the time and the working memory of `separate` grow with the draws, M and K."""

import tracemalloc

import igsopt
from benchmarks.timing import print_row, rayleigh, timed

CASES = (
    *((draws, 3, 2) for draws in (4_000, 16_000, 64_000)),
    *((400, 4, antennas) for antennas in (4, 16, 256, 1024)),
    (2, 32, 32),
    (2, 32, 256),
    (1, 48, 48),
)


def main() -> None:
    """Print a row for each case. Working memory is the peak, less the design that is returned."""
    print_row("draws", "K", "M", "time a draw", "working memory", "largest gap", header=True)
    for draws, users, antennas in CASES:
        # Equal mean gain for every M, so that only the size differs.
        network = igsopt.InterferenceChannel(
            rayleigh(draws, users, antennas) * (2 / antennas) ** 0.5
        )
        time = timed(igsopt.solve, network)[1]
        tracemalloc.start()
        design = igsopt.solve(network)
        kept, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        memory = f"{(peak - kept) / 1e6:.0f} MB"
        print_row(
            f"{draws:,}",
            users,
            antennas,
            f"{time / draws:,.2f} ms",
            memory,
            f"{design.gap.max():.0e}",
        )


if __name__ == "__main__":
    main()
