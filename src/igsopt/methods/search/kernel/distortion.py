"""Distortion as more noise, and its gradient. Compiled; see `rate_gradient.py`.

An antenna that sends the power p adds p g g^H at a receiver, for its column g of each path. The
paths follow the channels in memory, as if they were those of further transmitters.
"""

from typing import Any

from igsopt.methods.search.kernel.rate_gradient import Sizes
from igsopt.solvers.compiled.lanes import Row, routine, spread


@routine
def find_loads(
    sizes: Sizes, senders: Any, beams: Row, heard: Row, sent: Row, received: Row
) -> None:
    """Fill the power of each transmit antenna, (T, M), and of each receive antenna, (K, N)."""
    for antenna in range(sizes.transmitters * sizes.antennas):
        sent[antenna] = spread(0.0)
    for column in range(sizes.streams * sizes.columns):
        first = senders[column // sizes.columns] * sizes.antennas
        for i in range(2 * sizes.antennas):
            entry = beams[2 * column * sizes.antennas + i]
            sent[first + i // 2] += entry * entry
    length = 2 * sizes.streams * sizes.columns
    for row in range(sizes.users * sizes.rx_antennas):
        total = spread(0.0)
        for i in range(row * length, (row + 1) * length):
            total += heard[i] * heard[i]
        received[row] = total


@routine
def add_from_senders(
    sizes: Sizes, paths: int, unit: float, channels: Row, sent: Row, matrices: Row
) -> None:
    """Add what comes through the paths to every D_k and Y_k, in the matrices' `unit`."""
    n, antennas = 2 * sizes.rx_antennas, sizes.transmitters * sizes.antennas
    for row in range(sizes.users * sizes.rx_antennas):
        user, a = divmod(row, sizes.rx_antennas)
        for b in range(sizes.rx_antennas):
            re = im = spread(0.0)
            for source in range(antennas, (1 + paths) * antennas):
                g, h = _entry(sizes, row, source), _entry(sizes, row - a + b, source)
                power = unit * sent[source % antennas]
                re += power * (channels[g] * channels[h] + channels[g + 1] * channels[h + 1])
                im += power * (channels[g + 1] * channels[h] - channels[g] * channels[h + 1])
            for matrix in range(2 * user, 2 * user + 2):
                top = (matrix * n + 2 * a) * n + 2 * b
                matrices[top] += re
                matrices[top + 1] -= im
                matrices[top + n] += im
                matrices[top + n + 1] += re


@routine
def add_at_receivers(sizes: Sizes, share: float, received: Row, matrices: Row) -> None:
    """Add this share of what each antenna receives to every D_k and Y_k."""
    n = 2 * sizes.rx_antennas
    for row in range(sizes.users * sizes.rx_antennas):
        user, a = divmod(row, sizes.rx_antennas)
        for matrix in range(2 * user, 2 * user + 2):
            top = (matrix * n + 2 * a) * n + 2 * a
            matrices[top] += share * received[row]
            matrices[top + n + 1] += share * received[row]


@routine
def add_receiver_slopes(sizes: Sizes, share: float, matrices: Row, heard: Row, slopes: Row) -> None:
    """Add the gradient of the receivers' distortion, with the matrices of `weigh`."""
    n, length = 2 * sizes.rx_antennas, 2 * sizes.streams * sizes.columns
    for row in range(sizes.users * sizes.rx_antennas):
        user, a = divmod(row, sizes.rx_antennas)
        top = (2 * user * n + 2 * a) * n + 2 * a
        weight = 0.5 * share * (matrices[top] + matrices[top + n + 1])
        for i in range(row * length, (row + 1) * length):
            slopes[i] += weight * heard[i]


@routine
def add_sender_slopes(
    sizes: Sizes,
    paths: int,
    senders: Any,
    channels: Row,
    matrices: Row,
    beams: Row,
    weights: Row,
    gradient: Row,
) -> None:
    """Add the gradient of the transmitters' distortion. `weights`, (T, M), is overwritten."""
    n, antennas = 2 * sizes.rx_antennas, sizes.transmitters * sizes.antennas
    for antenna in range(antennas):
        weights[antenna] = spread(0.0)
    for source in range(antennas, (1 + paths) * antennas):
        total = spread(0.0)
        for row in range(sizes.users * sizes.rx_antennas):
            user, a = divmod(row, sizes.rx_antennas)
            for b in range(sizes.rx_antennas):
                g, h = _entry(sizes, row, source), _entry(sizes, row - a + b, source)
                re = channels[g] * channels[h] + channels[g + 1] * channels[h + 1]
                im = channels[g + 1] * channels[h] - channels[g] * channels[h + 1]
                top = (2 * user * n + 2 * a) * n + 2 * b
                total += re * (matrices[top] + matrices[top + n + 1])
                total += im * (matrices[top + n] - matrices[top + 1])
        weights[source % antennas] += 0.5 * total
    for column in range(sizes.streams * sizes.columns):
        first = senders[column // sizes.columns] * sizes.antennas
        for i in range(2 * sizes.antennas):
            place = 2 * column * sizes.antennas + i
            gradient[place] += weights[first + i // 2] * beams[place]


@routine
def _entry(sizes: Sizes, row: int, antenna: int) -> int:
    """Return where the channel from one of all antennas to one of all K N rows is."""
    transmitter, m = divmod(antenna, sizes.antennas)
    return 2 * ((transmitter * sizes.users * sizes.rx_antennas + row) * sizes.antennas + m)
