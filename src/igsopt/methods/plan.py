"""From the curves that a user asks for to the stages that run, at all three doors."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from igsopt.methods.case import Case
from igsopt.methods.catalog import check_applies, method_for
from igsopt.methods.method import Method
from igsopt.methods.runner import run_stage
from igsopt.methods.settings import SETTINGS, Settings
from igsopt.model.batch import Batch
from igsopt.model.networks import Network
from igsopt.model.result import Result
from igsopt.model.scaling import Levels
from igsopt.solvers import progress


@dataclass(frozen=True)
class Variant:
    """A curve: one of our methods by its name, or the user's, with any settings of its own."""

    name: str
    method: str | Method
    settings: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Stage:
    """A method with its settings, and the names of the stages that it starts from."""

    method: Method
    settings: Settings
    after: tuple[str, ...]


Plan = dict[str, Stage]
"""Each stage by its name, after those that it needs. A variant's stage has the variant's name."""


def plan_for(variants: Sequence[Variant], case: Case, settings: Settings) -> Plan:
    """Return the stages, of which shared ones run once. Refuse a method that does not apply."""
    plan: Plan = {}
    # An earlier stage cannot have its method's name where a variant has taken that.
    taken = {
        variant.name
        for variant in variants
        if variant.method != variant.name or replace(settings, **variant.settings) != settings
    }

    def add(
        name: str, given: str | Method, own: Mapping[str, Any], variant: Variant, case: Case
    ) -> None:
        if isinstance(given, str):
            check_applies(given, case, settings.engine)
        method = method_for(given, case) if isinstance(given, str) else given
        if caution := method.caution(case):
            warnings.warn(caution, stacklevel=1)
        after = []
        for before in _earlier_methods(method, case):
            shared = {
                key: value
                for key, value in variant.settings.items()
                if SETTINGS[key].changes_problem and key in before.settings
            }
            if shared:
                after.append(f"{variant.name}.{before.name}")
            else:
                after.append(f"_plain.{before.name}" if before.name in taken else before.name)
            add(after[-1], before.name, shared, variant, case)
        plan[name] = Stage(method, replace(settings, **own), tuple(after))

    for variant in variants:
        seen = case
        if case.has_errors and not _is_robust(variant, case, settings):
            seen = replace(case, has_errors=False)
            if settings.robust:  # The stages before it must trust the estimate too.
                variant = replace(variant, settings={**variant.settings, "robust": False})
        add(variant.name, variant.method, variant.settings, variant, seen)
    return plan


def at_point(plan: Plan, place: int, points: Sequence) -> Plan:
    """Return the plan at one of the points of an axis other than the level."""
    return {
        name: replace(stage, method=stage.method.at_point(place, points))
        for name, stage in plan.items()
    }


def check_fit(plan: Plan, network: Network, levels: Levels) -> None:
    """Refuse stored precoders that were made for other draws or levels."""
    for stage in plan.values():
        stage.method.check_fit(network, levels)


def run_plan(plan: Plan, batch: Batch) -> dict[str, Result]:
    """Run all stages in this process. The workflow runs each in a job of its own instead."""
    check_fit(plan, batch.network, batch.levels)
    case, done = Case.of(batch.network, batch.objective), dict[str, Result]()
    seconds = {name: stage.method.seconds(case, stage.settings) for name, stage in plan.items()}
    for name in progress.in_turn(plan, seconds.__getitem__):
        stage = plan[name]
        earlier = [done[before] for before in stage.after]
        done[name] = run_stage(stage.method, batch, stage.settings, earlier)
    return done


def most_slots(plan: Plan, case: Case) -> int:
    """Return by how much time slots multiply the size of the largest design."""
    return max((stage.method.scheme(case).slots or 1 for stage in plan.values()), default=1)


def _is_robust(variant: Variant, case: Case, settings: Settings) -> bool:
    given = variant.method
    method = method_for(given, case) if isinstance(given, str) else given
    return method.is_robust(replace(settings, **variant.settings))


def _earlier_methods(method: Method, case: Case) -> list[Method]:
    found = []
    for name in method.after:
        before = method_for(name, case)
        gives_way = before.refuses(case) or (case.has_errors and "robust" not in before.settings)
        found += _earlier_methods(before, case) if gives_way else [before]
    return found
