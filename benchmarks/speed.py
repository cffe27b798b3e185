"""`make bench`: Algorithm 2 four ways, side by side on one core, at 10 dB with L = 1000."""

import warnings

import numpy as np

import igsopt
from benchmarks.peers import direct_clarabel, literal_cvxpy
from benchmarks.timing import print_row, rayleigh, timed

# (K, M): draws for the literal script, for the next two, and for the batched engine
SIZES = {(2, 1): (10, 40, 2000), (3, 2): (10, 40, 2000), (6, 2): (6, 20, 1000), (16, 8): (1, 2, 50)}


def main() -> None:
    """Print each time a draw, its ratio to the batched engine's, and how far the answers part."""
    warnings.simplefilter("ignore")
    names = "literal CVXPY", "cvxpy engine", "Clarabel directly", "batched engine", "one call"
    print_row("K, M", *names, "r* apart", "r* + tau apart", header=True)
    for (users, antennas), (few, some, many) in SIZES.items():
        gains = rayleigh(many, users, antennas)

        def ours(h: np.ndarray, method: str = "separate", engine: str = "batched") -> igsopt.Design:
            return igsopt.solve(
                igsopt.InterferenceChannel(h), method, engine=engine, solver="CLARABEL"
            )

        ours(gains[0], engine="cvxpy")  # Imports and compilation are not timed.
        design, before = timed(ours, gains)
        literal = [timed(literal_cvxpy, h) for h in gains[:few]]
        engine, engine_time = timed(ours, gains[:some], engine="cvxpy")
        direct = [timed(direct_clarabel, h) for h in gains[:some]]
        batched = (before + timed(ours, gains)[1]) / (2 * many)
        single = np.median([timed(ours, h)[1] for h in gains[:some]])

        exact = np.column_stack([ours(gains[:some], "proper").value, design.bound[:some]])
        answers = [np.array([result[:2] for result, _ in peer]) for peer in (literal, direct)]
        answers.append(np.column_stack([ours(gains[:some], "proper", "cvxpy").value, engine.bound]))
        apart = np.max(
            [np.abs(found - exact[: len(found)]).max(axis=0) for found in answers], axis=0
        )
        times = (
            np.mean([t for _, t in literal]),
            engine_time / some,
            np.mean([t for _, t in direct]),
        )
        print_row(
            f"{users}, {antennas}",
            *(f"{time:,.1f} ms ({time / batched:,.0f}x)" for time in times),
            f"{batched:.3f} ms",
            f"{single:.0f} ms",
            *(f"{difference:.0e}" for difference in apart),
        )


if __name__ == "__main__":
    main()
