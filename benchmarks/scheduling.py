"""How often and how quickly `proper-scheduled` closes its proof, and the time without it."""

import warnings
from itertools import product

import numpy as np

import igsopt
from benchmarks.timing import print_row, timed

# users: draws for each number of antennas and each SNR
DRAWS = {2: 12, 3: 12, 4: 12, 5: 2, 6: 2}


def main() -> None:
    """Solve one draw a call with the proof, and a batch without it."""
    warnings.simplefilter("ignore", igsopt.AccuracyWarning)
    print_row("K", "Closed", "Median nodes", "Median time", "Longest", header=True)
    igsopt.solve(igsopt.BroadcastChannel([[1], [2]]), "joint-scheduled")  # Loads the code.
    for users, count in DRAWS.items():
        runs = []
        for antennas, snr_db, kind in product((1, 2), (0, 10, 20, 30), ("ic", "bc")):
            network = "broadcast" if kind == "bc" else "interference"
            for h in igsopt.draw_channels(count, users, antennas, 21 + snr_db, network=network):
                made = igsopt.BroadcastChannel if kind == "bc" else igsopt.InterferenceChannel
                design, ms = timed(igsopt.solve, made(h, 10 ** (snr_db / 10)), "proper-scheduled")
                runs.append([design.status == "certified", design.nodes, ms / 1000])
        closed, nodes, seconds = np.array(runs).T
        times = f"{np.median(seconds):.3f} s", f"{seconds.max():.2f} s"
        print_row(users, f"{closed.sum():.0f} of {len(runs)}", f"{np.median(nodes):,.0f}", *times)

    print_row("Without the proof, K = 4, M = 2", "10 dB", "30 dB", header=True)
    h = igsopt.draw_channels(50, 4, 2, seed=21)
    for method in "tdma", "proper-scheduled", "joint-scheduled":
        nets = [igsopt.InterferenceChannel(h, power) for power in (10, 1000)]
        totals = [timed(igsopt.solve, net, method, prove=False, threads=1)[1] for net in nets]
        print_row(method, *(f"{ms / len(h):.2g} ms" for ms in totals))


if __name__ == "__main__":
    main()
