"""Networks with antennas to spare: our speed against WMMSE, and what skipping the search loses."""

import numpy as np

import igsopt
from benchmarks.reduced_wmmse import reduced_wmmse
from benchmarks.timing import print_row, quickest
from benchmarks.wmmse import wmmse_sum_rate
from igsopt.model.networks import even_cells
from igsopt.solvers.parallel import one_blas_thread

SNR_DB = 0, 10, 20
# (K, T, N, M): draws
SIZES = {
    (8, 1, 1, 32): 500,
    (16, 1, 1, 64): 200,
    (32, 1, 1, 64): 100,
    (12, 1, 2, 64): 100,
    (16, 1, 4, 128): 20,
    (16, 1, 4, 256): 20,
    (128, 1, 1, 256): 5,
    (12, 3, 1, 32): 50,
    (6, 3, 2, 32): 50,
}
SMALL = (6, 1, 1, 12), (8, 1, 1, 16), (6, 1, 2, 24), (8, 1, 1, 32)


def peer(h: np.ndarray, serving: np.ndarray) -> np.ndarray:
    """Return the sum rates of the reduced WMMSE, or for several cells of the plain one."""
    if h.shape[2] == 1:
        return reduced_wmmse(h[:, :, 0])[0]
    count, users, _, rx_antennas, antennas = h.shape
    rows = h.swapaxes(1, 2).reshape(count, -1, users * rx_antennas, antennas)
    loading = users * rx_antennas / h.shape[2] * np.eye(users * rx_antennas)
    inverse = np.linalg.solve(rows @ rows.conj().mT + loading, rows).conj()
    start = inverse.reshape(count, -1, users, rx_antennas, antennas)[:, serving, np.arange(users)]
    return wmmse_sum_rate(h, serving, proper=True, start=start.mT)


def speed() -> None:
    """Print our time as a share of the peer's, and our worst draw against it."""
    snrs = (f"{snr} dB" for snr in SNR_DB)
    print_row("K, T, N, M", *snrs, "One draw a call", "Worst draw", "`joint`", header=True)
    for (users, cells, rx_antennas, antennas), draws in SIZES.items():
        h = igsopt.draw_channels(draws, users, antennas, 201, cells=cells, rx_antennas=rx_antennas)
        serving, posed = even_cells(users, cells), {"weights": np.ones(users), "threads": 1}
        times, lead, joint, single = [], np.inf, 0.0, []
        for links in (h * 10 ** (snr / 20) for snr in SNR_DB):
            net, first = igsopt.Network(links, serving), igsopt.Network(links[:1], serving)
            design, ours = quickest(igsopt.solve, net, "proper", **posed)
            rates, theirs = quickest(peer, links, serving)
            times.append(f"{ours / draws:.2f} ms ({ours / theirs:.2f})")
            lead = min(lead, (design.value / rates).min() - 1)
            joint = max(joint, quickest(igsopt.solve, net, "joint", **posed)[1] / ours)
            alone = quickest(igsopt.solve, first, "proper", **posed)[1]
            single.append(f"{alone / quickest(peer, links[:1], serving)[1]:.1f}")
        size = f"{users}, {cells}, {rx_antennas}, {antennas}"
        print_row(size, *times, ", ".join(single), f"{lead:+.0e}", f"{joint:.1f}x")
    net = igsopt.BroadcastChannel(igsopt.draw_channels(20, 32, 64, 202, network="broadcast"), 10.0)
    proper, joint = (
        quickest(igsopt.solve, net, name, threads=1)[1] for name in ("proper", "joint")
    )
    print(f"\nFor a profile at K = 32, M = 64, joint takes {joint / proper:.1f} times proper.")


def losses(draws: int = 300) -> None:
    """Print the most that the full search finds beyond the default, from -10 to 30 dB."""
    print_row(
        "K, T, N, M", "`proper`, sum rate", "`joint`, sum rate", "`joint`, profile", header=True
    )
    for users, cells, rx_antennas, antennas in SMALL:
        h = igsopt.draw_channels(draws, users, antennas, 203, cells=cells, rx_antennas=rx_antennas)
        h *= 10 ** (np.linspace(-10, 30, draws) / 20)[:, None, None, None, None]
        net, found = igsopt.Network(h, even_cells(users, cells)), []
        shares = np.random.default_rng(0).uniform(0.2, 1, (draws, users))
        for method, key in ("proper", "weights"), ("joint", "weights"), ("joint", "profile"):
            posed: dict = {key: shares}
            usual, full = (igsopt.solve(net, method, effort=e, **posed) for e in (1, 1.01))
            found.append(f"{(full.value / usual.value).max() - 1:.0e}")
        print_row(f"{users}, {cells}, {rx_antennas}, {antennas}", *found)


if __name__ == "__main__":
    with one_blas_thread():
        speed()
    losses()
