"""The words on a figure or a table: the user's own, and those that its data give."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from igsopt.methods.catalog import usual_status
from igsopt.model.objectives.profile import Profile
from igsopt.model.objectives.registry import OBJECTIVES
from igsopt.model.solution import FEASIBLE, common_status

if TYPE_CHECKING:
    import pandas as pd

USUAL_QUANTITY = Profile.labels[0]
"""What a table of averages holds if it has no column `objective`."""
TRUSTS = "trusts the estimate"
_FORMULA = re.compile(r"((?<!\\)\$.*?(?<!\\)\$)", re.DOTALL)


@dataclass(frozen=True)
class Captions:
    """A title, and a label for some methods. They are plain text unless `math` is set.

    `plot` has the further choices for a figure, under the keys that a config has there.
    """

    title: str | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    math: bool = False
    plot: Mapping[str, Any] = field(default_factory=dict)

    def check(self) -> None:
        """Refuse text that could not be drawn, before any work."""
        if not isinstance(self.labels, Mapping):
            raise ValueError("labels must map methods to text, such as {'joint': 'Proposed'}")
        of_axes = [self.plot.get(key, "") for key in ("xlabel", "ylabel")]
        for text in [self.title or "", *self.labels.values(), *of_axes]:
            if not isinstance(text, str):
                raise ValueError(f"a title or a label must be text, not {text!r}")
            if self.math:
                _check_math(text)


def averaged_quantity(table: "pd.DataFrame") -> str:
    """Name what a table of averages holds, with its unit."""
    named: list = table["objective"].dropna().tolist() if "objective" in table else []
    label = str(next(iter(named), USUAL_QUANTITY))
    kinds = [kind for kind in OBJECTIVES if label in kind.labels]
    if not kinds:
        return label
    unit = next(iter(table["unit"].dropna())) if "unit" in table else kinds[0].unit
    return f"{label} ({unit})"


def statuses_of(table: "pd.DataFrame") -> dict[str, str]:
    """Return what is proven of each method in a table, in the table's order."""
    if "status" not in table:
        return {name: usual_status(name) for name in table["method"]}
    # Nothing is known of rows that a user added.
    listed = table["status"].fillna(FEASIBLE).groupby(table["method"].to_numpy(), sort=False)
    return {str(name): common_status(statuses) for name, statuses in listed}


def trusting_methods(table: "pd.DataFrame") -> set[str]:
    """Return the methods of a table that took an estimate for the truth."""
    if "trusts_estimate" not in table:
        return set()
    return set(table["method"][table["trusts_estimate"].eq(True)].astype(str))


def split_math(text: str, math: bool) -> list[str]:
    """Return plain text and $formulas$ in turn. Among formulas, \\$ is a dollar sign."""
    if not math:
        return [text]
    parts = _FORMULA.split(text)
    return [part if place % 2 else part.replace(r"\$", "$") for place, part in enumerate(parts)]


def _check_math(text: str) -> None:
    """Matplotlib's parser knows only maths, so what it accepts is safe to hand to LaTeX too."""
    from matplotlib.mathtext import MathTextParser

    if len(re.findall(r"(?<!\\)\$", text)) % 2:
        raise ValueError(f"a $ is not closed in {text!r}; write \\$ for a dollar sign")
    for formula in split_math(text, math=True)[1::2]:
        try:
            MathTextParser("path").parse(formula)
        except ValueError as error:
            cause = re.sub(r"^\w+: |, found.*|\s+\(at char.*", "", str(error).splitlines()[-1])
            raise ValueError(f"cannot typeset {formula}: {cause}") from None
