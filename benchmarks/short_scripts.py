"""Our rates and times over those of the short scripts in `rivals/`, at two efforts."""

import argparse
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import igsopt
from benchmarks.rivals import mimo, pricing, splitting, user_selection
from benchmarks.timing import print_row, quickest
from igsopt.model.scaling import amplitude

_SITE_OVER_NOISE_DB = 23 + 94  # a site's budget in dBm, and the noise at -94 dBm


class Row(NamedTuple):
    problem: str
    size: str
    networks: list[igsopt.Network]  # one for each call
    keywords: dict[str, Any]
    rival: Callable[[], np.ndarray]
    is_timed: bool = True  # A closed form is no rival in time.


def _each(script: Callable[..., float], h: np.ndarray, *arguments: Any) -> np.ndarray:
    return np.array([script(one, *arguments) for one in h])


def _times_users(users: int, least_rate: Callable[..., np.ndarray], *arguments: Any) -> np.ndarray:
    """Our value at equal shares is K times the least rate."""
    return users * least_rate(*arguments)


def _cell_free_rows(seed: int) -> Iterator[Row]:
    for sites, antennas, users, draws in (16, 4, 10, 40), (100, 1, 40, 10), (100, 4, 40, 10):
        model: dict = {"network": "broadcast", "model": "cell-free", "shadowing_db": 4}
        h = igsopt.draw_channels(draws, users, sites * antennas, seed, sites=sites, **model)
        h *= amplitude(_SITE_OVER_NOISE_DB)
        networks: list = [igsopt.BroadcastChannel(h, sites, sites=sites)]
        size = f"{sites} x {antennas}, K = {users}"
        rival = partial(_each, pricing.sum_rate, h, sites)
        yield Row("cell-free sum rate", size, networks, {"weights": np.ones(users)}, rival)
        if antennas > 1:
            rival = partial(_times_users, users, _each, pricing.least_rate, h, sites)
            yield Row("cell-free max-min", size, networks, {}, rival)


def _broadcast_rows(seed: int) -> Iterator[Row]:
    def row(problem: str, size: tuple[int, int, int, int], rival: Callable, **keywords: Any) -> Row:
        draws, users, antennas, snr_db = size
        h = igsopt.draw_channels(draws, users, antennas, seed, network="broadcast")
        h *= amplitude(snr_db)
        if "sum" in problem:
            keywords["weights"] = np.ones(users)
        calls = list(h) if "one draw" in problem else [h]
        networks: list = [igsopt.BroadcastChannel(part) for part in calls]
        label = f"{users}, {antennas}; {snr_db} dB"
        return Row(problem, label, networks, keywords, partial(rival, h))

    for size in (20, 16, 64, 10), (20, 32, 128, 10):
        script = partial(pricing.efficiency, circuit_power=0.3)
        yield row("efficiency", size, partial(_each, script), circuit_power=0.3)
    greedy = partial(_each, user_selection.greedy_then_pricing)
    for size in (40, 16, 16, 20), (20, 32, 48, 20), (40, 40, 8, 20):
        yield row("crowded sum rate", size, greedy)
    yield row("sum rate, one draw a call", (50, 4, 4, 20), greedy)
    best_set = partial(_each, user_selection.best_set)
    yield row("sum rate, best zero-forcing set", (1500, 4, 4, 30), best_set)._replace(
        is_timed=False
    )
    for snr_db in 10, 20, 30:
        rival = partial(_times_users, 16, splitting.least_rate)
        yield row("splitting, max-min", (20, 16, 8, snr_db), rival, method="proper-split")
    yield row("splitting, sum rate", (10, 32, 64, 20), splitting.sum_rate, method="proper-split")


def _mimo_rows(seed: int) -> Iterator[Row]:
    h = igsopt.draw_channels(20, 4, 8, seed, cells=1, rx_antennas=2) * amplitude(30)
    rival = partial(_times_users, 4, mimo.least_rate, h[:, :, 0])
    yield Row("max-min, N = 2", "4, 8; 30 dB", [igsopt.Network(h)], {}, rival)
    for snr_db in 30, 40, 50:
        h = igsopt.draw_channels(6, 3, 4, seed, rx_antennas=4) * amplitude(snr_db)
        rival, size = partial(mimo.aligned_sum_rate, h), f"3, 4; {snr_db} dB"
        posed = {"weights": np.ones(3)}
        yield Row("sum rate, N = 4, alignment", size, [igsopt.Network(h)], posed, rival, False)


def _our_values(row: Row, effort: float) -> np.ndarray:
    keywords: dict = {"method": "proper", "effort": effort, "threads": 1} | row.keywords
    return np.hstack([igsopt.solve(network, **keywords).value for network in row.networks])


def main() -> None:
    """Print our mean, worst draw and time, each over the script's."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=401)
    parser.add_argument("--only", default="", help="a part of the problem's name")
    given = parser.parse_args()
    columns = "`effort=0`: mean", "time", "Default: mean", "worst draw", "time"
    print_row("Problem", "K, M", "Draws", "Script", *columns, header=True)
    for rows in _cell_free_rows, _broadcast_rows, _mimo_rows:
        for row in rows(given.seed):
            if given.only not in row.problem:
                continue
            theirs, their_ms = quickest(row.rival)
            cells = [f"{their_ms / len(theirs):.1f} ms" if row.is_timed else ""]
            for effort in 0, 1:
                ours, our_ms = quickest(_our_values, row, effort)
                cells.append(f"{ours.mean() / theirs.mean():.4f}")
                if effort:
                    cells.append(f"{(ours / theirs).min():.3f}")
                cells.append(f"{our_ms / their_ms:.2f}" if row.is_timed else "")
            print_row(row.problem, row.size, len(theirs), *cells)


if __name__ == "__main__":
    main()
