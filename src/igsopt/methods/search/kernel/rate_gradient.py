"""Every user's rate in real form, and its gradient. Compiled; see `lanes.py`.

Stream j sends sum_c v_jc s_c, for complex M-vectors v_jc and real unit symbols s_c. With D_k the
real 2N x 2N covariance of interference plus noise, and Y_k = D_k + signal, the rate is
ln det Y_k - ln det D_k, up to a factor. For proper signals each v_jc also stands for i v_jc.
"""

from typing import Any, NamedTuple

from igsopt.solvers.compiled.lanes import Row, helper, log, spread


class Sizes(NamedTuple):
    """K, T, N and M; J, the streams, of which the first K are the users'; and C vectors v each."""

    users: int
    transmitters: int
    rx_antennas: int
    antennas: int
    streams: int
    columns: int


@helper
def receive(sizes: Sizes, channels: Row, senders: Any, beams: Row, heard: Row) -> None:
    """Fill `heard`, (K, 2N, J C), from `channels`, (T, K, N, M, 2), and `beams`, (J, C, M, 2)."""
    rows, all_columns, length = _shape(sizes)
    for stream in range(sizes.streams):
        for column in range(stream * sizes.columns, (stream + 1) * sizes.columns):
            h, v = senders[stream] * rows * length, column * length
            for row in range(rows):
                re = im = spread(0.0)
                for m in range(0, length, 2):
                    re = (
                        re + channels[h + m] * beams[v + m] - channels[h + m + 1] * beams[v + m + 1]
                    )
                    im = (
                        im + channels[h + m] * beams[v + m + 1] + channels[h + m + 1] * beams[v + m]
                    )
                heard[2 * row * all_columns + column] = re
                heard[(2 * row + 1) * all_columns + column] = im
                h += length


@helper
def send_back(sizes: Sizes, channels: Row, senders: Any, heard: Row, beams: Row) -> None:
    """The adjoint of `receive`: fill `beams` from `heard`."""
    rows, all_columns, length = _shape(sizes)
    for stream in range(sizes.streams):
        for column in range(stream * sizes.columns, (stream + 1) * sizes.columns):
            for m in range(0, length, 2):
                h, y, re, im = senders[stream] * rows * length + m, column, spread(0.0), spread(0.0)
                for _ in range(rows):
                    re += channels[h] * heard[y] + channels[h + 1] * heard[y + all_columns]
                    im += channels[h] * heard[y + all_columns] - channels[h + 1] * heard[y]
                    h, y = h + length, y + 2 * all_columns
                beams[column * length + m], beams[column * length + m + 1] = re, im


@helper
def find_covariances(sizes: Sizes, proper: bool, heard: Row, matrices: Row) -> None:
    """Fill `matrices`, (K, 2, 2N, 2N), with D_k and Y_k."""
    n, all_columns = 2 * sizes.rx_antennas, sizes.streams * sizes.columns
    for user in range(sizes.users):
        d, y = 2 * user * n * n, (2 * user + 1) * n * n
        own, after = user * sizes.columns, (user + 1) * sizes.columns
        for a in range(n):
            for b in range(a + 1):
                first, second = (user * n + a) * all_columns, (user * n + b) * all_columns
                others, signal = spread(0.0), spread(0.0)
                for column in range(own):
                    others += heard[first + column] * heard[second + column]
                for column in range(own, after):
                    signal += heard[first + column] * heard[second + column]
                for column in range(after, all_columns):
                    others += heard[first + column] * heard[second + column]
                others += (0.5 if proper else 1.0) if a == b else 0.0
                matrices[d + a * n + b] = matrices[d + b * n + a] = others
                matrices[y + a * n + b] = matrices[y + b * n + a] = others + signal
        if proper:
            _add_quarter_turn(matrices, d, 2 * n, n)


@helper
def find_rates(sizes: Sizes, inverses: Row, rates: Row) -> None:
    """Fill `rates`, (K,), and turn D_k and Y_k into -D_k^-1 and -Y_k^-1."""
    n = 2 * sizes.rx_antennas
    for user in range(sizes.users):
        d, y = 2 * user * n * n, (2 * user + 1) * n * n
        rate = spread(0.0)
        for antenna in range(sizes.rx_antennas):
            ratio = spread(1.0)
            for pivot in range(2 * antenna, 2 * antenna + 2):
                ratio *= inverses[y + pivot * (n + 1)]
                _sweep(inverses, y, n, pivot)
                _sweep(inverses, d, n, pivot)
                ratio *= -inverses[d + pivot * (n + 1)]
            rate += log(ratio)
        rates[user] = rate


@helper
def weigh(sizes: Sizes, proper: bool, weights: Row, inverses: Row) -> None:
    """Turn the inverses into the matrices W that give the gradient of sum_k weights_k rates_k.

    d ln det Q = 2 <Q^-1 G, dG> for Q = I + G G^T, so the gradient for a column g is W g. The first
    matrix is for interference, which is in both D_k and Y_k, and the second for the own signal.
    """
    n = 2 * sizes.rx_antennas
    for user in range(sizes.users):
        d, y = 2 * user * n * n, (2 * user + 1) * n * n
        weight = weights[user] * (4.0 if proper else 2.0)
        for entry in range(n * n):
            inverses[d + entry] = weight * (inverses[d + entry] - inverses[y + entry])
            inverses[y + entry] *= -weight


@helper
def find_slopes(sizes: Sizes, inverses: Row, heard: Row, slopes: Row) -> None:
    """Fill `slopes` with the gradient with respect to `heard`, after `weigh`."""
    n, all_columns = 2 * sizes.rx_antennas, sizes.streams * sizes.columns
    for user in range(sizes.users):
        d, y = 2 * user * n * n, (2 * user + 1) * n * n
        own, start = user * sizes.columns, user * n * all_columns
        for column in range(all_columns):
            matrix = y if own <= column < own + sizes.columns else d
            for a in range(n):
                total = spread(0.0)
                for b in range(n):
                    total += inverses[matrix + a * n + b] * heard[start + b * all_columns + column]
                slopes[start + a * all_columns + column] = total


@helper
def _shape(sizes: Sizes) -> tuple[int, int, int]:
    return sizes.users * sizes.rx_antennas, sizes.streams * sizes.columns, 2 * sizes.antennas


@helper
def _add_quarter_turn(matrices: Row, start: int, rows: int, n: int) -> None:
    """Add the covariance of i times the signal, in each 2 x 2 block."""
    for a in range(0, rows, 2):
        for b in range(0, n, 2):
            top, bottom = start + a * n + b, start + (a + 1) * n + b
            even, odd = matrices[top] + matrices[bottom + 1], matrices[bottom] - matrices[top + 1]
            matrices[top] = matrices[bottom + 1] = even
            matrices[bottom], matrices[top + 1] = odd, -odd


@helper
def _sweep(matrix: Row, start: int, n: int, pivot: int) -> None:
    """One step of Gauss-Jordan elimination. After all n, the matrix is minus its inverse."""
    inverse, row = 1.0 / matrix[start + pivot * (n + 1)], start + pivot * n
    for a in range(n):
        if a != pivot:
            factor = matrix[start + a * n + pivot] * inverse
            for b in range(n):
                matrix[start + a * n + b] -= factor * matrix[row + b]
            matrix[start + a * n + pivot] = factor
    for b in range(n):
        matrix[row + b] *= inverse
    matrix[row + pivot] = -inverse
