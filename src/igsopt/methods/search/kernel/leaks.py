"""What leaks through channel errors, as proper noise, and its gradient. Compiled.

A stream's leak is signal at its own user, as in `model/rates.py`. See `rate_gradient.py`.
"""

from typing import Any

from igsopt.methods.search.kernel.rate_gradient import Sizes
from igsopt.solvers.compiled.lanes import Row, routine, spread


@routine
def add_leaks(sizes: Sizes, senders: Any, variances: Row, beams: Row, matrices: Row) -> None:
    """Add the leaks to every D_k and Y_k, for `variances`, (T, K N, M)."""
    n, rows = 2 * sizes.rx_antennas, sizes.users * sizes.rx_antennas
    for row in range(rows):
        user, a = divmod(row, sizes.rx_antennas)
        others, own = spread(0.0), spread(0.0)
        for stream in range(sizes.streams):
            leak, first = spread(0.0), (senders[stream] * rows + row) * sizes.antennas
            for column in range(stream * sizes.columns, (stream + 1) * sizes.columns):
                for m in range(sizes.antennas):
                    at = 2 * (column * sizes.antennas + m)
                    leak += variances[first + m] * (
                        beams[at] * beams[at] + beams[at + 1] * beams[at + 1]
                    )
            if stream == user:
                own = leak
            elif stream != sizes.users + senders[user]:  # The user removes that common stream.
                others += leak
        for axis in range(2 * a, 2 * a + 2):
            matrices[(2 * user * n + axis) * n + axis] += others
            matrices[((2 * user + 1) * n + axis) * n + axis] += others + own


@routine
def add_leak_slopes(
    sizes: Sizes,
    proper: bool,
    senders: Any,
    variances: Row,
    matrices: Row,
    beams: Row,
    gradient: Row,
) -> None:
    """Add the gradient of the leaks, with the matrices of `weigh`."""
    n, rows = 2 * sizes.rx_antennas, sizes.users * sizes.rx_antennas
    for row in range(rows):
        user, a = divmod(row, sizes.rx_antennas)
        for stream in range(sizes.streams):
            if stream == sizes.users + senders[user]:
                continue
            matrix = 2 * user + 1 if stream == user else 2 * user
            top, first = (
                (matrix * n + 2 * a) * n + 2 * a,
                (senders[stream] * rows + row) * sizes.antennas,
            )
            weight = (0.5 if proper else 1.0) * (matrices[top] + matrices[top + n + 1])
            for column in range(stream * sizes.columns, (stream + 1) * sizes.columns):
                for i in range(2 * sizes.antennas):
                    at = 2 * column * sizes.antennas + i
                    gradient[at] += weight * variances[first + i // 2] * beams[at]
