"""How many closed draws give a proof that passes, how large it is, and how long its check takes."""

import tempfile
import warnings
from pathlib import Path

import numpy as np

import igsopt
from benchmarks.optimal import HEADINGS, described, draws_of
from benchmarks.timing import print_row, timed

CASES = (
    ("interference", 2, (1, 2, 4), (0, 10, 20, 30), 10),
    ("broadcast", 2, (1, 2, 4), (0, 10, 20, 30), 10),
    ("interference", 3, (1, 2, 3), (0, 10, 20), 5),
    ("broadcast", 3, (1, 2, 3), (0, 10, 20), 5),
    ("interference", 3, (1, 2), (30,), 5),
    ("broadcast", 3, (1, 2), (30,), 5),
    ("interference", 4, (1, 2), (10,), 2),
)


def main() -> None:
    """Print a row for each case."""
    warnings.simplefilter("ignore")
    names = "Proofs of closed draws", "Median size", "Median check", "Longest"
    print_row(*HEADINGS, *names, header=True)
    for case in CASES:
        closed, results = 0, []
        for net, profile in draws_of(case):
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "proof.json")
                design = igsopt.solve(net, "optimal", profile, threads=1, proof=path)
                closed += design.status == "certified"
                if design.status == "certified" and path.exists():
                    results.append((path.stat().st_size, timed(igsopt.verify, path)[1] / 1000))
        sizes, times = np.array(results).T
        print_row(
            *described(case),
            f"{len(results)} of {closed}",
            f"{np.median(sizes) / 1000:,.0f} kB",
            f"{np.median(times):.2f} s",
            f"{times.max():.1f} s",
        )


if __name__ == "__main__":
    main()
