"""A limit on each antenna against a CVXPY bisection, and efficiency against brute force."""

import time
import warnings

import numpy as np

import igsopt
from benchmarks.exhaustive import best_efficiency
from benchmarks.socp import PlainSocp


def main() -> None:
    """Print two tables."""
    warnings.filterwarnings("ignore", "Solution may be inaccurate")
    print("| SNR | `proper` | Bisection over a CVXPY SOCP | Largest difference |")
    print("|---|--:|--:|--:|")
    h = igsopt.draw_channels(5, 8, 64, seed=101, network="broadcast")
    for snr_db in 0, 10, 20:
        nets = [igsopt.BroadcastChannel(one, 10 ** (snr_db / 10), sites=64) for one in h]
        igsopt.solve(nets[0], "proper")
        start = time.perf_counter()
        ours = [igsopt.solve(net, "proper", threads=1).value for net in nets]
        middle = time.perf_counter()
        theirs = [PlainSocp(net).max_min() for net in nets]
        fast, slow = (middle - start) / len(h), (time.perf_counter() - middle) / len(h)
        apart = np.abs(np.subtract(ours, theirs)).max()
        times = f"{fast * 1e3:.0f} ms | {slow:.2f} s ({slow / fast:.0f}x)"
        print(f"| {snr_db} dB | {times} | {apart:.0e} |")

    print("\n| K | Draws within 1% of the exhaustive search | Worst draw |\n|---|--:|--:|")
    for users in 2, 3, 4:
        ratios = []
        for seed, (budget, circuit) in enumerate([(10, 1), (100, 10), (1000, 100), (1000, 0.1)]):
            h = igsopt.draw_channels(100, users, 1, seed=102 + seed)
            design = igsopt.solve(
                igsopt.InterferenceChannel(h, budget), "proper", circuit_power=circuit
            )
            best = [best_efficiency(np.abs(one[..., 0]) ** 2, budget, circuit, 16) for one in h]
            ratios += list(design.value / best)
        within = sum(ratio >= 0.99 for ratio in ratios)
        print(f"| {users} | {within} of {len(ratios)} | {min(ratios) - 1:+.2%} |")


if __name__ == "__main__":
    main()
