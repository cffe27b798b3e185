"""Which jobs go first, so that no core waits while another one compiles a solver.

One job for each compiled solver leads. Then come the jobs that need no such solver, and only then
the others that do. Tables and figures keep the priority 0, and fill the cores at the end.
"""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from igsopt.study.experiment import Computation
from igsopt.study.stages import StageAtEachSize
from igsopt.study.workflow.fingerprint import imports, sources
from igsopt.study.workflow.location import PACKAGE, WORKFLOW

_LEADING, _PLAIN, _COMPILED = 3, 2, 1
_COMPILER = PACKAGE / "solvers" / "compiled" / "caching.py"


def shard_priority(computations: Mapping[str, Computation]) -> Callable[[Any], int]:
    """Return the priority of a job that draws or solves a shard, as a function of its wildcards."""
    solvers = {
        (name, stage): _compiled_solvers(one)
        for name, work in computations.items()
        for stage, one in work.stages.items()
    }
    leaders, seen = set(), set[Path]()
    # A stage with one solver leads before a stage with both, so that two cores can compile.
    for name, stage in sorted(solvers, key=lambda key: len(solvers[key])):
        if solvers[name, stage] - seen:
            seen |= solvers[name, stage]
            work = computations[name]
            leaders |= {(name, one, work.shards[0]) for one in _up_to(work, stage)}

    def priority(wildcards: Any) -> int:
        name, stage = wildcards.name, wildcards.get("stage", "channels")
        if (name, stage, wildcards.shard) in leaders:
            return _LEADING
        return _COMPILED if solvers.get((name, stage)) else _PLAIN

    return priority


def _compiled_solvers(stage: StageAtEachSize) -> set[Path]:
    used = sources(WORKFLOW / "scripts" / "solve.py", *stage.modules)
    return {path for path in used if _COMPILER in imports(path)}


def _up_to(work: Computation, stage: str) -> set[str]:
    """Return a stage and all that it waits for."""
    return {"channels", stage}.union(*(_up_to(work, one) for one in work.stages[stage].after))
