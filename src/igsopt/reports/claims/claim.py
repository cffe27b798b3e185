"""One statement of the paper, with its verdict."""

from typing import NamedTuple

from igsopt.reports.tables.digits import RESOLUTION

VERDICTS = ("reproduced", "close", "differs")


class Claim(NamedTuple):
    """`paper` is the statement in our words; `criterion` says what each verdict takes."""

    claim: str
    paper: str
    criterion: str
    measured: str
    verdict: str


def judge(reproduced: object, close: object) -> str:
    """Return the best verdict that holds. A comparison with NaN holds for none."""
    return VERDICTS[0 if reproduced else 1 if close else 2]


def at_most(value: float, reproduced: float, close: float) -> str:
    """Judge a quantity that should be small."""
    return judge(value <= reproduced, value <= close)


def bits(value: float) -> str:
    """Write a small rate without the digits that are noise."""
    return f"under {RESOLUTION:.0e} bit" if value < RESOLUTION else f"{value:.0e} bit"
