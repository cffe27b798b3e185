"""The options of a solve."""

from dataclasses import dataclass

from igsopt.model.checks import as_count, as_number
from igsopt.solvers.conic import choose_solver

ENGINES = ("batched", "cvxpy")


@dataclass(frozen=True)
class Settings:
    """The options of `igsopt.solve`, which documents them."""

    engine: str = "batched"
    solver: str | None = None
    seed: int = 0
    trials: int = 1000
    sample_variance: float = 1.0
    effort: float = 1.0
    threads: int | None = None
    tolerance: float = 0.01
    max_nodes: int = 200_000

    def __post_init__(self) -> None:
        if self.engine not in ENGINES:
            raise ValueError(f"engine must be 'batched' or 'cvxpy', not {self.engine!r}")
        if self.solver is not None:
            choose_solver(self.solver)
        checked = {
            "seed": as_count("seed", self.seed, 0, 2**64 - 1),
            "trials": as_count("trials", self.trials, 1, 1_000_000),
            "sample_variance": as_number("sample_variance", self.sample_variance, 0.01, 100),
            "effort": as_number("effort", self.effort, 0.1, 100),
            "threads": None if self.threads is None else as_count("threads", self.threads, 1, 4096),
            "tolerance": as_number("tolerance", self.tolerance, 1e-9, 100),
            "max_nodes": as_count("max_nodes", self.max_nodes, 1, 100_000_000),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
