"""How far the paper's algorithm ends below `joint`, and so at least how far below the optimum."""

import argparse

import igsopt
from benchmarks.timing import print_row
from igsopt.methods.api import solve_all
from igsopt.methods.settings import Settings


def main() -> None:
    """Print the loss of the mean and of the worst draw, for three users with two antennas."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=1000)
    h = igsopt.draw_channels(parser.parse_args().draws, users=3, antennas=2)
    print_row("SNR", "Loss of the mean", "Worst draw", header=True)
    for snr_db in (10, 20, 30, 40):
        net = igsopt.InterferenceChannel(h, power=10 ** (snr_db / 10))
        designs = solve_all(net, ["separate", "joint"], Settings())
        paper, best = designs["separate"].value, designs["joint"].value
        mean, worst = 1 - paper.mean() / best.mean(), 1 - (paper / best).min()
        print_row(f"{snr_db} dB", f"{mean:.1%}", f"{worst:.1%}")


if __name__ == "__main__":
    main()
