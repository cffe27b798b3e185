"""Load a study: one config file, which is never merged with the paper's."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from igsopt.files.yaml_files import read_yaml
from igsopt.methods.registry import METHODS
from igsopt.study.experiment import Experiment, build_experiment
from igsopt.study.schema import suggestion, validated
from igsopt.study.workflow.location import PAPER_CONFIG

_RESERVED = ("claims", "channels", "dpc")


@dataclass(frozen=True)
class Study:
    """A checked config, and the folders that it writes."""

    config: dict[str, Any]
    experiments: dict[str, Experiment]
    channel_tables: dict[str, list[str]]  # name -> the experiments whose channels it lists
    figures: str
    results: str


def load_study(
    path: str | Path = PAPER_CONFIG, overrides: Mapping[str, Any] | None = None
) -> Study:
    """Read and check a config. `overrides` replace top-level keys. Raises ValueError."""
    file = Path(path).expanduser().resolve()
    raw = read_yaml(file) | dict(overrides or {})
    try:
        config = validated(raw)
        _check_names(config)
        experiments, tables = _build(config, file.parent)
    except ValueError as error:
        raise ValueError(f"{file.name}: {error}") from None
    stem = re.sub(r"[^\w-]", "_", file.stem)
    root = "" if file == PAPER_CONFIG.resolve() else f"studies/{stem}/"
    return Study(config, experiments, tables, f"{root}figures", f"{root}results")


def _check_names(config: dict[str, Any]) -> None:
    # Names become file names, and some file systems ignore case.
    for section, reserved in ("experiments", ["claims"]), ("variants", [*METHODS, *_RESERVED]):
        taken = list(reserved)
        for name in config[section]:
            if name.lower() in taken:
                raise ValueError(f"{section}.{name}: this name is taken")
            taken.append(name.lower())
    for name, variant in config["variants"].items():
        if (method := variant["method"]) not in METHODS:
            hint = suggestion(method, list(METHODS))
            raise ValueError(f"variants.{name}.method: unknown method {method!r}; {hint}")
        for key in variant.keys() - {"method", "label", *METHODS[method].settings}:
            raise ValueError(f"variants.{name}.{key}: {method} does not use this setting")


def _build(config: dict[str, Any], folder: Path) -> tuple[dict[str, Experiment], dict[str, list]]:
    experiments: dict[str, Experiment] = {}
    tables = {}
    tables_last = sorted(
        config["experiments"].items(), key=lambda item: item[1]["kind"] == "channels"
    )
    for name, own in tables_last:
        try:
            if own["kind"] == "channels":
                tables[name] = _listed_channels(own, experiments)
            else:
                experiments[name] = build_experiment(own, config, folder)
        except ValueError as error:
            raise ValueError(f"experiments.{name}.{error}") from None
    return experiments, tables


def _listed_channels(own: dict[str, Any], experiments: dict[str, Experiment]) -> list[str]:
    for key in own.keys() - {"kind", "of", "title"}:
        raise ValueError(f"{key}: a channels table does not take this key")
    if "of" not in own:
        raise ValueError("of: a channels table needs this key")
    for name in own["of"]:
        found = experiments.get(name)
        if not found or found.kind != "region" or found.grid["broadcast"]:
            raise ValueError(f"of: {name!r} is not a region of an interference channel")
    return own["of"]
