"""`proper` against the bare iteration of Schubert and Boche, which gives the rate alone."""

import numpy as np

import igsopt
from benchmarks.timing import print_row, timed

SIZES = {(4, 16): 4000, (16, 32): 500, (32, 64): 100}  # (K, M): draws
_TOLERANCE = 1e-6


def duality_value(h: np.ndarray) -> np.ndarray:
    """Return R, (B,), at equal shares for unit-power broadcast channels (B, K, M)."""
    count, users, _ = h.shape
    gram, powers = h @ h.conj().mT, np.full((count, users), 1 / users)
    value, index = np.empty(count), np.arange(count)
    while len(index):
        sinr = (
            1 / np.linalg.inv(np.eye(users) + powers[..., None] * gram).diagonal(0, 1, 2).real - 1
        )
        value[index] = least = users * np.log2(1 + sinr.min(axis=1))
        going = users * np.log2(1 + sinr.max(axis=1)) - least > _TOLERANCE
        index, gram, powers = index[going], gram[going], (powers / sinr)[going]
        powers /= powers.sum(axis=1, keepdims=True)
    return value


def main() -> None:
    """Print the best of five times a draw at 10 dB, and how far the answers part."""
    print_row("K, M", "bare iteration", "proper", "with unequal shares", "R apart", header=True)
    for (users, antennas), draws in SIZES.items():
        h = igsopt.draw_channels(draws, users, antennas, network="broadcast") * np.sqrt(10)
        net, unequal = (
            igsopt.BroadcastChannel(h),
            np.random.default_rng(0).uniform(0.2, 1, (draws, users)),
        )
        calls = (
            (duality_value, h),
            (igsopt.solve, net, "proper"),
            (igsopt.solve, net, "proper", unequal),
        )
        bare, *ours = (
            np.min([[timed(*call)[1] for call in calls] for _ in range(5)], axis=0) / draws
        )
        apart = np.abs(duality_value(h) - igsopt.solve(net, "proper").value).max()
        times = (f"{time:.3f} ms ({time / bare:.1f}x)" for time in ours)
        print_row(f"{users}, {antennas}", f"{bare:.3f} ms", *times, f"{apart:.0e}")


if __name__ == "__main__":
    main()
