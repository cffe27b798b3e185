"""The options of a solve, each declared once.

A field here becomes a keyword of `solve`, `sweep`, `region` and `cdf`, a flag, and a config key.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from igsopt.files.spelling import suggestion
from igsopt.model.checks import as_count, as_number
from igsopt.solvers.conic import choose_solver

OF_TOLERANCE = 0.999
"""A proof aims at this share of the `tolerance`, which leaves room for the value's rounding."""


class Setting(NamedTuple):
    """A default of None stands for no limit, or for our own choice."""

    kind: type
    default: Any
    help: str
    span: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()
    of_a_method: bool = True  # A config's variant of a method may have its own value.
    in_configs: bool = True
    changes_problem: bool = False  # A variant's earlier stages then need it too.

    def checked(self, name: str, value: Any) -> Any:
        """Return the value as its kind, or raise a ValueError."""
        if value is None and self.default is None:
            return None
        if self.choices and value not in self.choices:
            raise ValueError(
                f"{name} must be {' or '.join(map(repr, self.choices))}, not {value!r}"
            )
        if self.kind is bool and value not in (True, False):
            raise ValueError(f"{name} must be true or false, not {value!r}")
        if self.span and self.kind is int:
            return as_count(name, value, int(self.span[0]), int(self.span[1]))
        return as_number(name, value, *self.span) if self.span else value

    def described(self) -> str:
        """Return the help with the range."""
        if not self.span:
            return f"{self.help}."
        return f"{self.help}. From {self.span[0]:g} to {self.span[1]:.4g}."


def _setting(kind: type, default: Any, help: str, *span: float, **others: Any) -> Any:
    setting = Setting(kind, default, help, span or None, **others)  # type: ignore[arg-type]
    return field(default=default, metadata={"setting": setting})


@dataclass(frozen=True)
class Settings:
    """Checked settings. Each method says which of them it reads."""

    engine: str = _setting(
        str,
        "batched",
        "batched or cvxpy, for the convex stages",
        choices=("batched", "cvxpy"),
        of_a_method=False,
    )
    solver: str | None = _setting(
        str,
        None,
        "MOSEK or CLARABEL, for the cvxpy engine; by default MOSEK if it is licensed",
        of_a_method=False,
    )
    seed: int = _setting(
        int, 0, "Fixes the random samples and starts", 0, 2**64 - 1, of_a_method=False
    )
    trials: int = _setting(int, 1000, "The number of samples L of Algorithm 1", 1, 1_000_000)
    sample_variance: float = _setting(
        float, 1.0, "Algorithm 1 samples from CN(0, this times Z)", 0.01, 100
    )
    effort: float = _setting(float, 1.0, "Scales the number of random starts of a search", 0, 100)
    threads: int | None = _setting(
        int, None, "The most cores to use; by default all", 1, 4096, in_configs=False
    )
    tolerance: float = _setting(
        float, 0.01, "The gap in bit/s/Hz at which a proof is complete", 1e-9, 100
    )
    max_nodes: int = _setting(
        int, 200_000, "Where a proof gives up on a draw, with a true bound", 1, 100_000_000
    )
    prove: bool = _setting(bool, True, "Whether proper-scheduled proves its bound")
    peak: float | None = _setting(
        float,
        None,
        "The most power in a time slot, in budgets; by default only the average is limited",
        1,
        1_000_000,
        changes_problem=True,
    )

    robust: bool = _setting(
        bool,
        True,
        "Whether methods design for the variance of an estimate's error, or trust the estimate",
        changes_problem=True,
    )

    def __post_init__(self) -> None:
        for name, setting in SETTINGS.items():
            object.__setattr__(self, name, setting.checked(name, getattr(self, name)))
        if self.solver is not None:
            choose_solver(self.solver)


SETTINGS: dict[str, Setting] = {item.name: item.metadata["setting"] for item in fields(Settings)}


def as_settings(given: Mapping[str, Any]) -> Settings:
    """Check keywords, which must all be settings."""
    unknown = [key for key in given if key not in SETTINGS]
    if unknown:
        raise ValueError(f"unknown setting {unknown[0]!r}; {suggestion(unknown[0], SETTINGS)}")
    return Settings(**given)
