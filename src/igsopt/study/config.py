"""Load a study: one config file, which is never merged with the paper's."""

import os
import re
import warnings
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from igsopt.files.errors import prefixed
from igsopt.files.spelling import suggestion
from igsopt.files.yaml_files import read_yaml
from igsopt.methods.catalog import METHODS, settings_of
from igsopt.methods.choice import check_labelled, curve_name, names_a_file, names_precoders
from igsopt.study.experiment import Computation, Experiment
from igsopt.study.kinds.registry import KINDS, is_plotted, kind_module
from igsopt.study.request import Request
from igsopt.study.schema import validated
from igsopt.study.workflow.location import paper_config, project_folder

# A variant may hide any later method, since released configs were free to use those names.
_FIRST_METHODS = ["proper", "separate", "separate-socp", "joint-sdr", "refined", "joint"]
_RESERVED = [*_FIRST_METHODS, "claims", "channels", "dpc"]


@dataclass(frozen=True)
class Study:
    """A checked config, what it warned of, and the folders that it writes."""

    file: Path
    config: dict[str, Any]
    experiments: dict[str, Experiment]
    warnings: list[str]
    figures: str
    results: str

    @property
    def is_paper(self) -> bool:
        """Whether this is the paper's config, perhaps with overrides."""
        return self.file == paper_config()

    @property
    def heading(self) -> str:
        """Say which config was read."""
        here = Path.cwd()
        shown = self.file.relative_to(here) if self.file.is_relative_to(here) else self.file
        return f"Config: {shown}"

    def summary(self, names: Collection[str]) -> list[str]:
        """Return a line for what each of these experiments solves."""
        solved = self.computations.items()
        return [f"{name}: {work.description}" for name, work in solved if name in names]

    @property
    def figure_files(self) -> list[str]:
        """Every file that the study writes to `figures`."""
        names = []
        for name, one in self.experiments.items():
            suffixes = ["csv", "pdf", "png"] if is_plotted(one.kind) else ["csv"]
            suffixes += ["tex", "md"] if name in self.typeset else []
            names += [f"{name}.{suffix}" for suffix in suffixes]
        names += [f"{name}.proof.json" for name in self.proven]
        names += ["claims.csv", "claims.md"] if self.config["claims"] else []
        return [f"{self.figures}/{name}" for name in names]

    @property
    def typeset(self) -> list[str]:
        """The experiments that write a table as text."""
        listed = self.config["experiments"].items()
        return [name for name, own in listed if own.get("table") or not is_plotted(own["kind"])]

    @property
    def proven(self) -> list[str]:
        """The experiments that write a proof."""
        return [name for name, own in self.config["experiments"].items() if own.get("proof")]

    @property
    def computations(self) -> dict[str, Computation]:
        """What each experiment solves, for those that solve something."""
        return {name: one.computation for name, one in self.experiments.items() if one.computation}


def load_study(
    path: str | Path | None = None,
    overrides: Mapping[str, Any] | None = None,
    cache: Path | None = None,
) -> Study:
    """Read and check a config, by default the paper's, with the `overrides` of `--config`.

    Jobs need a `cache`, the folder in which channel files are kept once they are parsed.
    """
    file = Path(path or paper_config()).expanduser().resolve()
    return study_of(_overridden(read_yaml(file), overrides or {}), file, file.parent, cache)


def _overridden(raw: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Replace top-level keys. An experiment without a `kind` changes only the keys given."""
    given, known = overrides.get("experiments"), raw.get("experiments")
    if not (isinstance(given, dict) and isinstance(known, dict)):
        return raw | dict(overrides)
    partial = [name for name, own in given.items() if isinstance(own, dict) and "kind" not in own]
    for name in partial:
        if name not in known:
            hint = suggestion(name, list(known))
            raise ValueError(f"experiments.{name}: no such experiment to change; {hint}")
    if partial:
        given = known | given | {name: _merged(known[name], given[name]) for name in partial}
    return raw | dict(overrides) | {"experiments": given}


def _merged(old: Any, new: Any) -> Any:
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return new
    return old | {key: _merged(old.get(key), value) for key, value in new.items()}


def study_of(raw: dict[str, Any], file: Path, folder: Path, cache: Path | None) -> Study:
    """Check the config that stands in `file`. Its paths are relative to `folder`."""
    with prefixed(f"{file.name}: "):
        config = validated(raw)
        _check_names(config)
        experiments, warned = _build(config, folder, cache)
        root = _output_folder(file, config["output"])
    folders = ((root / name).as_posix() for name in ("figures", "results"))
    return Study(file, config, experiments, warned, *folders)


def _output_folder(file: Path, output: str | None) -> Path:
    is_paper, here = file == paper_config(), Path.cwd()
    if output is None:
        return Path() if is_paper else Path("studies", re.sub(r"[^\w-]", "_", file.stem))
    root = Path(os.path.normpath(here / Path(output).expanduser()))
    if root == project_folder() and not is_paper:
        raise ValueError("output: this folder holds the paper's figures; choose another")
    root = root.relative_to(here) if root.is_relative_to(here) else root
    if re.search(r"[{}\n]", str(root)):
        raise ValueError(f"output: Snakemake cannot write to {str(root)!r}; leave out {{ and }}")
    for folder in root, *root.parents:
        if folder.is_file():
            raise ValueError(f"output: {folder} is a file, not a folder")
    return root


def _check_names(config: dict[str, Any]) -> None:
    # Names become file names, and some file systems ignore case.
    for section, reserved in ("experiments", ["claims"]), ("variants", _RESERVED):
        taken = list(reserved)
        for name in config[section]:
            if name.lower() in taken:
                raise ValueError(f"{section}.{name}: this name is taken")
            taken.append(name.lower())
    for name, variant in config["variants"].items():
        if (method := variant["method"]) not in METHODS and not names_a_file(method):
            hint = suggestion(method, list(METHODS))
            raise ValueError(f"variants.{name}.method: unknown method {method!r}; {hint}")
        used = {"precoder_axes"} if names_precoders(method) else {"arguments", "inputs"}
        used = settings_of(method) if method in METHODS else {*used, "robust"}
        unused = sorted(variant.keys() - {"method", "label", *used})
        if unused:
            raise ValueError(f"variants.{name}.{unused[0]}: {method} does not use this setting")
    listed = [entry for one in config["experiments"].values() for entry in one.get("methods", [])]
    with prefixed("labels: "):
        check_labelled(config["labels"], [*config["variants"], *map(curve_name, listed)])


def _build(
    config: dict[str, Any], folder: Path, cache: Path | None
) -> tuple[dict[str, Experiment], list[str]]:
    """Return the experiments, and the warnings of each behind its name."""
    done: dict[str, Experiment] = {}
    warned: list[str] = []
    of_some_kinds = {key for kind in KINDS for key in kind_module(kind).KEYS}

    def built(name: str) -> Experiment:
        if name not in done:
            own = config["experiments"][name]
            kind = kind_module(own["kind"])
            with prefixed(f"experiments.{name}."), warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                request = Request(name, own, config, folder, cache, built)
                request.refuse_keys(of_some_kinds - kind.KEYS.keys())
                done[name] = kind.plan(request)
            warned.extend(f"{name}: {warning.message}" for warning in caught)
        return done[name]

    # Those that list others go last, so that a fault is reported under its own experiment.
    for name in sorted(config["experiments"], key=lambda key: "of" in config["experiments"][key]):
        built(name)
    return {name: done[name] for name in config["experiments"]}, warned
