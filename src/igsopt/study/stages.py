"""From the methods that an experiment lists to the stages that its jobs run."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from igsopt.files.spelling import suggestion
from igsopt.methods.catalog import METHODS
from igsopt.methods.choice import as_variant, curve_name, names_a_file
from igsopt.methods.method import Method
from igsopt.methods.own.script import swept_arguments
from igsopt.methods.plan import Plan, Stage, Variant
from igsopt.methods.settings import SETTINGS


@dataclass(frozen=True)
class StageAtEachSize:
    """One stage of an experiment's plans. It is None at a size whose plan does not need it."""

    at_sizes: list[Stage | None]

    @property
    def method(self) -> Method:
        """What runs at the first size. At the others it has the same name."""
        return self._needed[0].method

    @property
    def settings(self) -> dict[str, Any]:
        """Just those that it reads, so that no other one reruns it."""
        return {
            name: getattr(stage.settings, name)
            for stage in self._needed
            for name in stage.method.settings
        }

    @property
    def after(self) -> list[str]:
        return list(dict.fromkeys(name for stage in self._needed for name in stage.after))

    @property
    def modules(self) -> list[str]:
        return sorted({stage.method.address[0] for stage in self._needed})

    @property
    def steps(self) -> list[dict[str, Any] | None]:
        """What its job does at each size."""
        return [
            {"address": stage.method.address, "after": stage.after} if stage else None
            for stage in self.at_sizes
        ]

    @property
    def _needed(self) -> list[Stage]:
        return [stage for stage in self.at_sizes if stage]


def merged_stages(plans: list[Plan]) -> dict[str, StageAtEachSize]:
    """Return the stages of all sizes' plans."""
    names = dict.fromkeys(name for plan in plans for name in plan)
    return {name: StageAtEachSize([plan.get(name) for plan in plans]) for name in names}


def listed_variants(listed: list[str], declared: dict[str, Any], folder: Path) -> list[Variant]:
    """Read an experiment's `methods`, some of which may be among the `declared` variants."""
    found: dict[str, Variant] = {}
    for entry in listed:
        name, spec = curve_name(entry), declared.get(entry, {"method": entry})
        if name.lower() in found or (name != entry and name in declared):
            raise ValueError(f"two methods are named {name}; rename one")
        if spec["method"] not in METHODS and not names_a_file(spec["method"]):
            hint = suggestion(entry, [*METHODS, *declared])
            raise ValueError(f"unknown method {entry!r}; {hint}")
        settings = {key: value for key, value in spec.items() if key in SETTINGS}
        options = {key: spec[key] for key in ("arguments", "precoder_axes") if key in spec}
        if "inputs" in spec:
            options["inputs"] = [_data_file(folder, path) for path in spec["inputs"]]
        method = as_variant(spec["method"], name, folder=folder, **options).method
        found[name.lower()] = Variant(name, method, settings)
    return list(found.values())


def argument_axis(listed: list[str], declared: dict[str, Any]) -> dict[str, list]:
    """Return the argument that the listed variants sweep, if any, with its values."""
    axis: dict[str, list] = {}
    for name in listed:
        for key, values in swept_arguments(declared.get(name, {}).get("arguments", {})).items():
            if not isinstance(values, list) or not 1 < len({*map(str, values)}) == len(values):
                raise ValueError(
                    f"{name} must sweep {key} over a list of two or more distinct values"
                )
            if axis and axis != {key: values}:
                raise ValueError("the variants must sweep one argument, over the same values")
            axis = {key: values}
    return axis


def _data_file(folder: Path, given: str) -> str:
    path = folder / Path(given).expanduser()
    if not path.is_file():
        raise ValueError(f"inputs: {path} is not a file")
    return os.path.relpath(path)
