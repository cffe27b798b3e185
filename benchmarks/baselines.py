"""The time of the baselines with fixed directions, against the certified or searched `proper`."""

import numpy as np

import igsopt
from benchmarks.timing import print_row, timed
from igsopt.model.networks import network_class

METHODS = ("mrt", "zf", "rzf", "proper")


def main() -> None:
    """Print the time of a draw at K = 8, M = 64 and 10 dB, and the mean's share of `proper`'s."""
    print_row("Network", "Objective", *METHODS, header=True)
    for kind in "broadcast", "interference":
        h = igsopt.draw_channels(500, 8, 64, network=kind)
        net, first = (network_class(kind == "broadcast")(draws, 10.0) for draws in (h, h[0]))
        for label, weights in ("max-min", None), ("sum", np.ones(8)):
            igsopt.solve(first, "zf", weights=weights)  # Loads the code.
            runs = [timed(igsopt.solve, net, name, weights=weights, threads=1) for name in METHODS]
            best = runs[-1][0].value.mean()
            cells = [f"{ms / len(h):.2f} ms, {one.value.mean() / best:.1%}" for one, ms in runs]
            print_row(kind, label, *cells)


if __name__ == "__main__":
    main()
