"""Check a proof of a global optimum, in exact arithmetic: python verify.py proof.json

This file needs only Python's standard library. docs/proofs.md gives the format, and "The global
optimum" in docs/proofs.md gives the argument, whose conditions 1 to 3 are named below.

Each number counts as the decimal fraction that is written. Sums and products of these are exact,
and nothing else is used to decide. Only the network is trusted, so compare it with your own.

A real 2 x 2 covariance with the variance c and the pseudo-variance p is the vector (c, Re p, Im p),
with root = sqrt(c^2 - |p|^2). A user's rate is log2 g, with g = root(Y) / root(D) for all that it
receives, Y, and for its interference plus noise, D. The shape of D has a depth d and an angle a,
which appear here as s = e^d and t = tan(a / 2).
"""

from __future__ import annotations

import decimal
import functools
import hashlib
import json
import math
import operator
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

FORMAT_VERSION = 1
MAX_BYTES, MAX_USERS, MAX_TRANSMITTERS, MAX_ANTENNAS = 250_000_000, 8, 256, 1024
MAX_DIGITS, MAX_EXPONENT, MAX_WAITING_CELLS = 40, 400, 10_000
MAX_GAINS_SHOWN = 8
EXACT = decimal.Context(prec=100_000, traps=[decimal.Inexact, decimal.InvalidOperation])
ZERO, ONE, INFINITY = Decimal(0), Decimal(1), Decimal("Infinity")
ALL_ANGLES = (-INFINITY, INFINITY)

Numbers = Sequence[Decimal]
Vector = Sequence[Numbers]  # of complex numbers, each as (real part, imaginary part)
Interval = tuple[Decimal, Decimal]


class ProofError(ValueError):
    """The file proves nothing. The message names the first fault."""


class Network(NamedTuple):
    """User k hears the sum over all users j of h[k][serving[j]] x_j, plus proper noise."""

    h: Sequence[Sequence[Vector]]  # (K, T, M)
    serving: Sequence[int]  # (K,), counted from 0
    power: Numbers  # (T,), each transmitter's budget
    noise: Numbers  # (K,)


class Sector(NamedTuple):
    """Some shapes of one user's D. A cell is a list with a sector for each user."""

    s: Interval
    t: Interval


class Beams(NamedTuple):
    """A transmitter's signals x are the sums of these beams with real weights."""

    overlaps: Sequence[Numbers]  # [p][q], for q <= p, is Re(p^H q), so this is the form |x|^2
    heard: Sequence[Vector]  # [p][k] is h p at receiver k


class Proven(NamedTuple):
    """Rates in bit/s/Hz, each rounded to the safe side. As text, it says what is proven."""

    reached: list[float]
    unreachable: list[float]
    leaves: int
    network: str

    def __str__(self) -> str:
        reached, unreachable = (
            f"{', '.join(f'{rate:.9f}' for rate in rates)} bit/s/Hz (sum {sum(rates):.9f})"
            for rates in (self.reached, self.unreachable)
        )
        return (
            f"The proof holds, in exact arithmetic. Leaves checked: {self.leaves:,}.\n"
            f"Network: {self.network}\n"
            f"The design in the file reaches the rates {reached}.\n"
            f"No design reaches all of the rates {unreachable}.\n"
            "This covers all Gaussian signals, proper or improper, within the budgets, with\n"
            "interference treated as noise, and without time sharing or symbol extensions."
        )


def verify(path: str | Path, progress: Callable[[float], None] | None = None) -> Proven:
    """Check a proof file, and return what it proves. Raises a ValueError with the first fault.

    `progress` is called with the share of the leaves that is done.

    >>> import igsopt
    >>> net = igsopt.BroadcastChannel([[1, 0], [0, 1]], power=6.0)
    >>> design = igsopt.solve(net, "optimal", proof="proof.json")
    >>> [round(rate, 3) for rate in verify("proof.json").unreachable]
    [2.005, 2.005]
    """
    return check(read_file(Path(path)), progress)


def check(text: bytes, progress: Callable[[float], None] | None = None) -> Proven:
    """Do the same for a file's content."""
    proof = parse(text)
    network = read_network(proof["network"])
    users = len(network.noise)
    claim = read_object(proof["claim"], "claim", "reached", "unreachable")
    for name in claim:
        ratios = read_array(claim[name], f"claim.{name}", users)
        require(min(ratios) >= 1, f"claim.{name} holds a ratio below 1")
    with decimal.localcontext(EXACT):
        check_design(network, proof["design"], claim["reached"])
        check_bound(network, proof, claim["unreachable"], progress)
        check_consistent(network, proof["design"], claim["unreachable"])
    return Proven(
        [as_rate(g, decimal.ROUND_FLOOR) for g in claim["reached"]],
        [as_rate(g, decimal.ROUND_CEILING) for g in claim["unreachable"]],
        len(proof["leaves"]),
        describe(network),
    )


# ---- The rates that are reached ----


def check_design(network: Network, design: Any, reached: Numbers) -> None:
    """User k sends a_k d + b_k conj(d) for a proper unit symbol d, so any a and b are valid."""
    users, antennas = len(network.noise), len(network.h[0][0])
    design = read_object(design, "design", "a", "b")
    a = read_array(design["a"], "design.a", users, antennas, 2)
    b = read_array(design["b"], "design.b", users, antennas, 2)
    for t, budget in enumerate(network.power):
        sent = total(norm2(a[j]) + norm2(b[j]) for j in range(users) if network.serving[j] == t)
        require(sent <= budget, f"the design exceeds the budget of transmitter {t + 1}")
    for k, g in enumerate(reached):
        with_signal, without = squared_roots(network, a, b, k)
        require(with_signal >= g * g * without, f"the design does not reach user {k + 1}'s rate")


def check_consistent(network: Network, design: Any, unreachable: Numbers) -> None:
    """This follows from the bound. It guards against a fault in the argument, or in this file."""
    for k, g in enumerate(unreachable):
        with_signal, without = squared_roots(network, design["a"], design["b"], k)
        if with_signal < g * g * without:
            return
    raise ProofError("the design reaches the rates that the claim calls unreachable")


def squared_roots(network: Network, a: Sequence[Vector], b: Sequence[Vector], k: int) -> Numbers:
    """Return root(Y)^2 and root(D)^2 of user k."""
    everybody = list(range(len(network.noise)))
    found = []
    for senders in everybody, [j for j in everybody if j != k]:
        c, p_real, p_imaginary = network.noise[k], ZERO, ZERO
        for j in senders:
            row = network.h[k][network.serving[j]]
            from_a, from_b = apply(row, a[j]), apply(row, b[j])
            product = times(from_a, from_b)
            c += norm2([from_a, from_b])
            p_real += 2 * product[0]
            p_imaginary += 2 * product[1]
        found.append(c * c - p_real * p_real - p_imaginary * p_imaginary)
    return found


# ---- The rates that no design reaches ----


def check_bound(
    network: Network, proof: Any, ratios: Numbers, progress: Callable[[float], None] | None
) -> None:
    """The tree's cells hold every design, and each has a leaf that refutes the rates there."""
    # Interference raises no rate, so a user who needs no rate may as well be silent and absent.
    kept = [k for k, g in enumerate(ratios) if g > 1]
    require(bool(kept), "the claim calls rates of 0 unreachable")
    h, serving = [network.h[k] for k in kept], [network.serving[k] for k in kept]
    network = Network(h, serving, network.power, [network.noise[k] for k in kept])
    ratios = [ratios[k] for k in kept]

    first = first_cell(network, proof["discs"])
    cells = sum(1 for _ in cells_of(proof["tree"], first))
    leaves = proof["leaves"]
    require(isinstance(leaves, list), "leaves must be a list")
    counts = f"the tree has {cells:,} cells, but there are {len(leaves):,} leaves"
    require(cells == len(leaves), counts)
    beams = {t: beams_of(network, t) for t in set(serving)}
    for place, cell in enumerate(cells_of(proof["tree"], first)):
        leaf = leaves[place]
        try:
            if isinstance(leaf, dict) and "alone" in leaf:
                check_alone(network, ratios, leaf)
            else:
                check_leaf(network, beams, ratios, cell, leaf)
        except ProofError as fault:
            raise ProofError(f"leaf {place + 1} of {len(leaves)}: {fault}") from None
        if progress:
            progress((place + 1) / len(leaves))


def first_cell(network: Network, discs: Any) -> list[Sector]:
    """Interference of at most the power I has s^2 = (c + |p|) / (c - |p|) <= 1 + 2 I / noise."""
    discs = read_array(discs, "discs", len(network.noise))
    for k, s in enumerate(discs):
        others = {t for j, t in enumerate(network.serving) if j != k}
        most = total(network.power[t] * norm2(network.h[k][t]) for t in others)
        is_whole = s >= 1 and (s * s - 1) * network.noise[k] >= 2 * most
        require(is_whole, f"disc {k + 1} does not hold all of the interference")
    return [Sector((ONE, s), ALL_ANGLES) for s in discs]


def cells_of(tree: Any, first: list[Sector]) -> Iterator[list[Sector]]:
    """Walk the tree, lower halves first. A cell is set aside or replaced by both its halves."""
    require(isinstance(tree, list), "tree must be a list")
    waiting = [first]
    for place, entry in enumerate(tree, 1):
        require(bool(waiting), f"tree entry {place} has no cell left to apply to")
        cell = waiting.pop()
        if entry == "leaf":
            yield cell
        else:
            lower, upper = halves(cell, entry, f"tree entry {place}")
            waiting += [upper, lower]
            require(len(waiting) <= MAX_WAITING_CELLS, f"the tree is too deep at entry {place}")
    require(not waiting, "the tree ends before it has covered every cell")


def halves(cell: list[Sector], split: Any, name: str) -> list[list[Sector]]:
    """Cut one user's sector at some s or t."""
    is_split = isinstance(split, list) and len(split) == 3 and split[0] in ("s", "t")
    require(is_split, f'{name} must be "leaf", ["s", user, value] or ["t", user, value]')
    k = read_index(split[1], f"the user of {name}", len(cell))
    middle = read_array(split[2], f"the value of {name}")
    s, t = cell[k]
    low, high = s if split[0] == "s" else t
    require(low <= middle <= high, f"{name} cuts outside its sector")
    if split[0] == "t":
        parts = Sector(s, (low, middle)), Sector(s, (middle, high))
    elif all(sector.t == ALL_ANGLES for sector in cell):
        # Turning all signals by one phase turns all angles, and changes no rate, power or depth.
        # This cell allows all angles, so a design in the upper half has a twin there with t = 0.
        parts = Sector((low, middle), t), Sector((middle, high), (ZERO, ZERO))
    else:
        parts = Sector((low, middle), t), Sector((middle, high), t)
    return [[*cell[:k], part, *cell[k + 1 :]] for part in parts]


def check_alone(network: Network, ratios: Numbers, leaf: Any) -> None:
    """Even alone and with the whole budget, a user has at most g = 1 + P |h|^2 / noise."""
    k = read_index(read_object(leaf, "it", "alone")["alone"], "alone", len(ratios))
    t = network.serving[k]
    signal = network.power[t] * norm2(network.h[k][t])
    require((ratios[k] - 1) * network.noise[k] > signal, f"user {k + 1} reaches its rate alone")


def check_leaf(
    network: Network, beams: dict[int, Beams], ratios: Numbers, cell: list[Sector], leaf: Any
) -> None:
    """A design in the cell with these ratios has u . Y >= w . D + c noise for every user.

    That follows from conditions 1 and 2. Condition 3 says that the sum over the users falls short.
    """
    users = len(cell)
    leaf = read_object(leaf, "it", "u", "w", "c", "root", "slope", "prices")
    u, w = (read_array(leaf[name], name, users, 3) for name in ("u", "w"))
    c, root, slope = (read_array(leaf[name], name, users) for name in ("c", "root", "slope"))
    prices = read_array(leaf["prices"], "prices", len(network.power))
    require(min(*c, *prices) >= 0, "c and the prices must not be negative")

    for k, (s, t) in enumerate(cell):
        (u0, u1, u2), (w0, w1, w2) = u[k], w[k]
        in_cone = u0 >= 0 and root[k] * root[k] <= u0 * u0 - u1 * u1 - u2 * u2
        require(in_cone, f"condition 1 fails for user {k + 1}")
        # slope >= w1 cos a + w2 sin a, times 1 + t^2.
        at_all_angles = never_negative(slope[k] + w1, -2 * w2, slope[k] - w1, t)
        # g root >= w0 cosh d + slope sinh d + c e^-d, times 2 s.
        terms = -w0 - slope[k], 2 * ratios[k] * root[k], slope[k] - w0 - 2 * c[k]
        require(at_all_angles and never_negative(*terms, s), f"condition 2 fails for user {k + 1}")

    # A signal counts with u at its own receiver, and with u - w at the others.
    at_others = [[u[k][i] - w[k][i] for i in range(3)] for k in range(users)]
    for j, transmitter in enumerate(network.serving):
        weights = [u[k] if k == j else at_others[k] for k in range(users)]
        matrix = cost_less_earnings(beams[transmitter], prices[transmitter], weights)
        fault = f"condition 3 fails: user {j + 1}'s signal can earn more than its power's price"
        require(is_semidefinite(matrix), fault)
    from_noise = dot(network.noise, [at_others[k][0] - c[k] for k in range(users)])
    require(dot(prices, network.power) + from_noise < 0, "condition 3 fails: the sum can reach 0")


def cost_less_earnings(beams: Beams, price: Decimal, weights: Sequence[Numbers]) -> list[Numbers]:
    """Return price |x|^2 - sum_k weights_k . (|r_k|^2, Re r_k^2, Im r_k^2), as a lower triangle.

    Receiver k hears r_k = a + i b of x. Its term is z0 (a^2 + b^2) + z1 (a^2 - b^2) + 2 z2 a b.
    """
    heard: list[Numbers] = []
    weighted: list[Numbers] = []
    for of_beam in beams.heard:
        row: list[Decimal] = []
        for (z0, z1, z2), (a, b) in zip(weights, of_beam, strict=True):
            row += [(z0 + z1) * a + z2 * b, z2 * a + (z0 - z1) * b]
        weighted.append(row)
        heard.append([part for r in of_beam for part in r])
    return [
        [price * overlap - dot(heard[p], weighted[q]) for q, overlap in enumerate(overlaps)]
        for p, overlaps in enumerate(beams.overlaps)
    ]


def beams_of(network: Network, transmitter: int) -> Beams:
    """With many antennas, the receivers' matched beams are enough.

    Any other part of a signal costs power and reaches nobody.
    """
    rows = [links[transmitter] for links in network.h]
    antennas = len(rows[0])
    if antennas > len(rows):
        beams = [[conjugate(z) for z in row] for row in rows]
    else:
        beams = [[(Decimal(m == n), ZERO) for m in range(antennas)] for n in range(antennas)]
    beams += [[times((ZERO, ONE), z) for z in beam] for beam in beams]
    overlaps = []
    for place, p in enumerate(beams):
        overlaps.append([total(map(dot, p, q)) for q in beams[: place + 1]])
    return Beams(overlaps, [[apply(row, p) for row in rows] for p in beams])


# ---- Exact arithmetic ----


def never_negative(a: Decimal, b: Decimal, c: Decimal, interval: Interval) -> bool:
    """Tell whether a x^2 + b x + c >= 0 on a closed interval, whose ends may be infinite."""
    for x in interval:
        if x.is_finite() and a * x * x + b * x + c < 0:
            return False
        # Far out, the first term that is not 0 decides.
        if x.is_infinite() and (a, b if x > 0 else -b, c) < (ZERO, ZERO, ZERO):
            return False
    has_minimum_inside = a > 0 and 2 * a * interval[0] < -b < 2 * a * interval[1]
    return not has_minimum_inside or b * b <= 4 * a * c


def is_semidefinite(lower_triangle: Sequence[Numbers]) -> bool:
    """Factor a symmetric matrix as L D L^T, and tell whether D >= 0.

    Each step scales the rest by a positive number, which keeps it in whole numbers (Bareiss).
    """
    ratios = [[entry.as_integer_ratio() for entry in row] for row in lower_triangle]
    scale = math.lcm(*(below for row in ratios for _, below in row))
    matrix = [[above * (scale // below) for above, below in row] for row in ratios]
    previous = 1
    while matrix:
        *last_row, pivot = matrix.pop()
        if pivot < 0 or (pivot == 0 and any(last_row)):
            return False
        if pivot > 0:
            for p, row in enumerate(matrix):
                for q in range(p + 1):
                    row[q], remainder = divmod(pivot * row[q] - last_row[p] * last_row[q], previous)
                    assert remainder == 0
            previous = pivot
    return True


def total(numbers: Iterable[Decimal]) -> Decimal:
    return sum(numbers, ZERO)


def dot(first: Numbers, second: Numbers) -> Decimal:
    return total(map(operator.mul, first, second))


def times(x: Numbers, y: Numbers) -> Numbers:
    return x[0] * y[0] - x[1] * y[1], x[0] * y[1] + x[1] * y[0]


def conjugate(z: Numbers) -> Numbers:
    return z[0], -z[1]


def apply(row: Vector, column: Vector) -> Numbers:
    products = list(map(times, row, column))
    return total(z[0] for z in products), total(z[1] for z in products)


def norm2(vector: Vector) -> Decimal:
    return total(dot(z, z) for z in vector)


# ---- Reading the file, and saying what it proves ----


def require(condition: bool, fault: str) -> None:
    if not condition:
        raise ProofError(fault)


def read_file(path: Path) -> bytes:
    """Read in pieces: a pipe has no size, and one read would reserve all that it may get."""
    fault = f"the file has over {MAX_BYTES:,} bytes"
    require(path.stat().st_size <= MAX_BYTES, fault)
    text = bytearray()
    with path.open("rb") as file:
        while piece := file.read(65_536):
            text += piece
            require(len(text) <= MAX_BYTES, fault)
    return bytes(text)


def parse(text: bytes) -> dict[str, Any]:
    @functools.lru_cache(maxsize=4096)  # Each "0," would otherwise take 100 bytes of memory.
    def number(word: str) -> Decimal:
        require(len(word) <= MAX_DIGITS, f"a number has over {MAX_DIGITS} characters")
        value = Decimal(word)
        require(abs(value.adjusted()) <= MAX_EXPONENT, "a number is too large or too small")
        return value

    def without_twins(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a key stands twice")
        return dict(pairs)

    # Lists cost memory too. The shortest that a proof can have in any number is "[0,0],".
    brackets = text.count(b"[") + text.count(b"{")
    require(brackets <= 10_000 + len(text) // 6, "the file is damaged: it has too many brackets")
    try:
        proof = json.loads(
            text, parse_float=number, parse_int=number, object_pairs_hook=without_twins
        )
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise ProofError(f"the file is damaged, or is not JSON: {error}") from None
    require(isinstance(proof, dict) and "leaves" in proof, "the file is not a proof: no leaves")
    version = read_array(proof.get("format_version"), "format_version")
    require(version == FORMAT_VERSION, f"format_version {version} needs another verify.py")
    keys = "format_version", "network", "claim", "design", "discs", "tree", "leaves"
    return read_object(proof, "the file", *keys)


def read_network(given: Any) -> Network:
    given = read_object(given, "network", "h", "serving", "power", "noise")
    try:
        users, transmitters, antennas = map(len, (given["h"], given["h"][0], given["h"][0][0]))
    except (TypeError, LookupError):
        raise ProofError("network.h must have the shape (K, T, M, 2)") from None
    fits = users <= MAX_USERS and transmitters <= MAX_TRANSMITTERS and 0 < antennas <= MAX_ANTENNAS
    limits = f"{MAX_USERS} users, {MAX_TRANSMITTERS} transmitters and 1 to {MAX_ANTENNAS} antennas"
    require(fits, f"the network is beyond the limit of {limits}")
    serving = read_array(given["serving"], "network.serving", users)
    network = Network(
        read_array(given["h"], "network.h", users, transmitters, antennas, 2),
        [read_index(t, "network.serving", transmitters) for t in serving],
        read_array(given["power"], "network.power", transmitters),
        read_array(given["noise"], "network.noise", users),
    )
    require(min(*network.power, *network.noise) > 0, "power and noise must be positive")
    return network


def read_object(given: Any, name: str, *keys: str) -> dict[str, Any]:
    has_them = isinstance(given, dict) and given.keys() == set(keys)
    require(has_them, f"{name} must have exactly the keys {', '.join(keys)}")
    return given


def read_array(given: Any, name: str, *shape: int) -> Any:
    """Return nested lists of numbers with this shape, or one number."""
    entries = [given]
    for length in shape:
        if not all(isinstance(row, list) and len(row) == length for row in entries):
            raise ProofError(f"{name} must have the shape {list(shape)}")
        entries = [entry for row in entries for entry in row]
    require(all(isinstance(entry, Decimal) for entry in entries), f"{name} must hold only numbers")
    return given


def read_index(given: Any, name: str, count: int) -> int:
    """The file counts from 1, and we from 0."""
    require(read_array(given, name) in range(1, count + 1), f"{name} must be from 1 to {count}")
    return int(given) - 1


def as_rate(ratio: Decimal, rounding: str) -> float:
    with decimal.localcontext(decimal.Context(prec=80)):
        return float((ratio.ln() / Decimal(2).ln()).quantize(Decimal("1e-9"), rounding))


def describe(network: Network) -> str:
    """Return a text that no other network has."""
    users, transmitters, antennas = len(network.h), len(network.power), len(network.h[0][0])
    serving = ", ".join(str(t + 1) for t in network.serving)
    power = ", ".join(map(as_text, network.power))
    noise = ", ".join(map(as_text, network.noise))
    sizes = f"K = {users}, T = {transmitters}, M = {antennas}"
    lines = [f"{sizes}; serving {serving}; power {power}; noise {noise}"]
    if users * transmitters * antennas <= MAX_GAINS_SHOWN:
        for k, links in enumerate(network.h, 1):
            for t, row in enumerate(links, 1):
                gains = ", ".join(f"[{as_text(z[0])}, {as_text(z[1])}]" for z in row)
                lines.append(f"h to user {k} from transmitter {t}: {gains}")
    lines.append(f"SHA-256 of h: {digest(network)}")
    return "\n  ".join(lines)


def as_text(number: Decimal) -> str:
    """Return every digit, in the same way however the file spells the number."""
    if number == 0:
        return "0"
    number = number.normalize(EXACT)
    if -6 <= number.adjusted() < 16:
        return f"{number:f}"
    return f"{number:e}"


def digest(network: Network) -> str:
    """Hash a line for each number of h, in the file's order, as a fraction in lowest terms."""
    sha256 = hashlib.sha256()
    for links in network.h:
        for row in links:
            for real, imaginary in row:
                sha256.update(f"{Fraction(real)}\n{Fraction(imaginary)}\n".encode())
    return sha256.hexdigest()


def main() -> None:
    if len(sys.argv) != 2 or sys.argv[1] in ("-h", "--help"):
        sys.exit("usage: python verify.py proof.json")
    last_line = time.monotonic()

    def show(share: float) -> None:
        nonlocal last_line
        if time.monotonic() > last_line + 3:
            print(f"Checking: {share:.0%}", file=sys.stderr)
            last_line = time.monotonic()

    try:
        print(verify(sys.argv[1], show))
    except (ProofError, OSError) as fault:
        sys.exit(f"error: {fault}")


if __name__ == "__main__":
    main()
