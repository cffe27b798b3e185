"""From the methods that an experiment lists to the stages that its jobs run."""

import os
from pathlib import Path
from typing import Any

from igsopt.files.errors import prefixed
from igsopt.files.spelling import suggestion
from igsopt.methods.case import Case
from igsopt.methods.choice import method_for, stages
from igsopt.methods.own.functions import OwnMethod, load, locate, names_a_function
from igsopt.methods.registry import METHODS, OWN
from igsopt.methods.settings import SETTINGS
from igsopt.study.experiment import Stage

Variants = dict[str, dict[str, Any]]


def plan_stages(
    listed: list[str],
    proving: bool,
    variants: Variants,
    folder: Path,
    settings: dict[str, Any],
    cases: list[Case],
) -> tuple[list[str], dict[str, Stage]]:
    """Return the names of the curves, and their stages with all that those build on.

    `proving` adds the stage `optimal`. A message starts with the key that is wrong.
    """
    found: dict[str, Stage] = {}

    def add(name: str, spec: dict[str, Any]) -> None:
        posing = {key: spec[key] for key in spec if key in SETTINGS and SETTINGS[key].poses}
        for case in cases:  # The stages before a method may differ from point to point.
            *earlier, last = stages(spec["method"], case, settings["engine"])
            # An earlier method that reads such a setting gets a stage of this variant's own.
            named = {last: name}
            for step in earlier:
                is_own = posing.keys() & set(method_for(step, case).settings)
                named[step] = f"{name}.{step}" if is_own else step
                if not is_own:
                    _check_not_hidden(step, variants)
                _add_case(found, named, {"method": step} | posing, settings, case)
            _add_case(found, named, spec, settings, case)

    names: list[str] = []
    with prefixed("methods: "):
        for entry in listed:
            name, spec = curve_name(entry), variants.get(entry, {"method": entry})
            if name.lower() in map(str.lower, names) or (name != entry and name in variants):
                raise ValueError(f"two methods are named {name}; rename one")
            if names_a_function(spec["method"]):
                path, function = locate(spec["method"], folder)
                load(path, function)  # A fault shows before any job.
                found[name] = Stage(function, {}, [OWN.module], {}, os.path.relpath(path))
            elif spec["method"] in METHODS:
                add(name, spec)
            else:
                raise ValueError(
                    f"unknown method {entry!r}; {suggestion(entry, [*METHODS, *variants])}"
                )
            names.append(name)
    if proving:
        with prefixed("channels: the proven bound needs optimal, and "):
            _check_not_hidden("optimal", variants)
            add("optimal", variants.get("optimal", {"method": "optimal"}))
    return names, found


def curve_name(entry: str) -> str:
    """Return the name that an entry of `methods` has in tables, labels and folders."""
    return OwnMethod.name_for(entry.rpartition(":")[2]) if names_a_function(entry) else entry


def _add_case(
    found: dict[str, Stage],
    named: dict[str, str],
    spec: dict[str, Any],
    settings: dict[str, Any],
    case: Case,
) -> None:
    name, method = named[spec["method"]], method_for(spec["method"], case)
    before = found.get(name, Stage(spec["method"], {}, [], {}))
    found[name] = Stage(
        spec["method"],
        before.settings | {key: (settings | spec)[key] for key in method.settings},
        list(dict.fromkeys([*before.modules, method.module])),
        before.after | {step: named[step] for step in method.after},
    )


def _check_not_hidden(method: str, variants: Variants) -> None:
    if variants.get(method, {"method": method})["method"] != method:
        raise ValueError(f"this needs the method {method}; rename that variant")
