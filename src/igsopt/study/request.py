"""One experiment as a config asks for it, with the checks that all kinds share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from igsopt.comparisons.partial import plans_along, point_names
from igsopt.files.errors import prefixed
from igsopt.files.number_lists import parse_numbers
from igsopt.methods.case import Case
from igsopt.methods.catalog import METHODS, OUTER_BOUND
from igsopt.methods.choice import check_labelled
from igsopt.methods.plan import Plan, Variant, at_point, check_fit, most_slots, plan_for
from igsopt.methods.settings import SETTINGS, Settings
from igsopt.model.limits import MAX_LINK_SNR_DB, warn_if_faint
from igsopt.model.networks import describe_links, describe_sizes
from igsopt.model.scaling import Levels, as_levels
from igsopt.reports.captions import Captions
from igsopt.reports.plots.own_styles import checked_styles
from igsopt.results.grid import Grid, bytes_a_draw
from igsopt.study.experiment import Computation, Experiment
from igsopt.study.problem_keys import (
    add_argument_axis,
    add_problem_keys,
    checked_case,
    in_place,
    largest_budget_db,
    network_without_draws,
)
from igsopt.study.sources import Source, channel_source
from igsopt.study.stages import argument_axis, listed_variants, merged_stages

_SHARD_BYTES = 128_000_000  # A job takes a few times its largest shard.
_MAX_JOBS = 150_000  # Snakemake needs minutes and gigabytes to plan these.


@dataclass(frozen=True)
class Request:
    """Checks what the schema cannot. A message starts with the key that is wrong.

    Attributes:
        own, top: the keys of the experiment, and of the whole config.
        folder: where the config is.
        cache: where parsed channel files are kept.
        built: returns another experiment of the config by its name.
    """

    name: str
    own: dict[str, Any]
    top: dict[str, Any]
    folder: Path
    cache: Path | None
    built: Callable[[str], Experiment]

    @staticmethod
    def require(condition: bool, key: str, message: str) -> None:
        """Refuse the config unless `condition` holds."""
        if not condition:
            raise ValueError(f"{key}: {message}")

    def refuse_keys(self, keys: Iterable[str]) -> None:
        """Refuse the config if the experiment has one of these keys."""
        for key in keys:
            fault = f"a {self.own['kind']} experiment does not take this key"
            self.require(key not in self.own, key, fault)

    def settings(self) -> dict[str, Any]:
        """Return the experiment's settings, or else those of the whole config."""
        merged = self.top | self.own
        settings = {name: merged[name] for name in SETTINGS if name in merged}
        if settings["solver"] == "auto":
            settings["solver"] = None
        if settings["robust"] is None:  # A `csi_error` alone does not say what the methods know.
            settings["robust"] = "error_variance" in self.own | self.own.get("channels", {})
        with prefixed("solver: "):
            Settings(**settings)
        return settings

    def variants(self, listed: list[str]) -> list[Variant]:
        return listed_variants(listed, self.top["variants"], self.folder)

    def computation(
        self,
        sweeps: Sequence[str] | None = (),
        one_draw: bool = False,
        profiles: list[list[float]] | None = None,
        objective: Mapping[str, Any] = {},
        proving: bool = False,
    ) -> Computation:
        """Return what to solve. Only the numbers in `sweeps` may be lists; with None, any may,
        and a method may be left out at some of their points.

        `objective` has the keywords that hold unless the experiment gives its own.
        `proving` solves with `optimal` too, whether or not it is listed.
        """
        own, kind, merged = in_place(self.own), self.own["kind"], self.top | self.own
        if "power" in own and not own.keys() & {"snr_db", "power_dbm", "noise_dbm"}:
            own = own | {"snr_db": 0}
        level_key = "power_dbm" if own.keys() & {"power_dbm", "noise_dbm"} else "snr_db"
        for key in ("channels", level_key, "methods"):
            self.require(key in own, key, f"a {kind} experiment needs this key")
        settings = self.settings()
        source = channel_source(own, merged["seed"], self.folder, self.cache)
        levels = _levels(own, level_key)
        snr_db = levels.snr_db
        grid = Grid(
            sizes=source.sizes, broadcast=source.broadcast, snr_db=snr_db, profiles=profiles
        )
        grid.update(source.layout | objective)  # type: ignore[typeddict-item, operator]
        others = {key: value for key, value in own.items() if key not in source.lists}
        axes = source.lists | add_problem_keys(grid, others)
        with prefixed("methods: "):
            for name, values in argument_axis(own["methods"], self.top["variants"]).items():
                if sweeps is not None:
                    raise ValueError(f"{kind} takes one value of the argument {name}")
                axes[name] = add_argument_axis(grid, name, values)
        cases = [checked_case(grid, size) for size in grid["sizes"]]
        if "noise_dbm" in own:
            grid["noise_dbm"] = own["noise_dbm"]
        budget_db = largest_budget_db(grid)
        self._check_level(level_key, snr_db[-1] + budget_db, source)
        users, antennas = (sorted({size[place] for size in source.sizes}) for place in (0, 1))
        numbers: dict[str, list] = {"snr_db": snr_db, "users": users, "antennas": antennas}
        lists = {axis: values for axis, values in (numbers | axes).items() if len(values) > 1}
        for axis in lists:
            key = level_key if axis == "snr_db" else axis if axis in own else f"channels.{axis}"
            self.require(sweeps is None or axis in sweeps, key, f"{kind} takes one value")
        draws = self._draws(one_draw, source)
        with prefixed("methods: "):
            variants = self.variants(own["methods"])
            if sweeps is None:
                points = point_names(lists, len(cases))
                plans = plans_along(variants, cases, Settings(**settings), points)
            else:
                plans = [plan_for(variants, case, Settings(**settings)) for case in cases]
            if len(plans) > 1:
                plans = [at_point(plan, place, cases) for place, plan in enumerate(plans)]
            _check_stored(plans, grid, levels, draws.stop, source.draws)
        if proving:
            self._add_optimal(plans, variants, cases)
        needed, slots = merged_stages(plans), max(map(most_slots, plans, cases))
        step = min(merged["shard_size"], max(1, _SHARD_BYTES // bytes_a_draw(grid, slots)))
        jobs = len(draws[::step]) * (1 + len(needed))
        self.require(
            jobs <= _MAX_JOBS,
            "shard_size" if step == merged["shard_size"] else "draws",
            f"{len(draws):,} draws in shards of {step:,} make {jobs:,} jobs, and the limit is "
            f"{_MAX_JOBS:,}; take fewer draws or larger shards",
        )
        sizes = describe_sizes(len(draws), users, antennas, grid.get("rx_antennas", 1))
        sizes += ", " + describe_links(source.broadcast, grid.get("cells"))
        sizes += "".join(f", {len(lists[key])} values of {key}" for key in lists if key in axes)
        which = f"draw {draws.stop} of " if one_draw and source.draws != 1 else ""
        return Computation(
            source=source.arguments,
            locations=source.locations,
            checksum=source.checksum,
            description=f"{sizes}, from {which}{source.origin}",
            draws=len(draws),
            origin=which + source.origin,
            grid=grid,
            shards=[f"{start}-{min(start + step, draws.stop)}" for start in draws[::step]],
            methods=[variant.name for variant in variants],
            cases=cases,
            stages=needed,
            settings=settings,
            gain_db=source.gain_db + budget_db,
            cross_check=merged["cross_check"],
            lists=lists,
            plans=plans,
        )

    def experiment(
        self,
        work: Computation,
        also_reads: Sequence[str] = (),
        layout: dict[str, Any] | None = None,
        **arguments: Any,
    ) -> Experiment:
        """Return the experiment whose table gets the grid, the methods and `arguments`."""
        read = dict.fromkeys(["channels", *work.methods, *also_reads])
        return Experiment(
            kind=self.own["kind"],
            computation=work,
            reads=[(self.name, stage) for stage in read],
            arguments={"grid": work.grid, "methods": work.methods} | arguments,
            layout=layout or {},
            captions=self.captions(work.methods),
        )

    def listed(self, *also_takes: str) -> list[str]:
        """Return `of`, for a kind that solves nothing and only reads other experiments."""
        self.refuse_keys(self.own.keys() - {"kind", "of", "title", "math", *also_takes})
        self.require("of" in self.own, "of", f"a {self.own['kind']} experiment needs this key")
        return self.own["of"]

    def other(self, name: str, kind: str) -> Computation | None:
        """Return what the experiment `name` solves, if there is one of this kind."""
        found = self.top["experiments"].get(name, {}).get("kind") == kind
        return self.built(name).computation if found else None

    def captions(self, methods: Sequence[str] = ()) -> Captions:
        """Return the title, and the labels of this experiment's curves and no others."""
        variants = self.top["variants"]
        with prefixed("labels: "):
            check_labelled(
                self.own.get("labels", {}), [*variants, *methods, *self.own.get("of", [])]
            )
        labels = {name: name for name in variants if name in METHODS}
        labels |= {name: spec["label"] for name, spec in variants.items() if "label" in spec}
        labels |= self.top["labels"] | self.own.get("labels", {})
        shown = [*methods, "dpc", OUTER_BOUND, *self.own.get("of", [])]
        labels = {key: labels[key] for key in labels if key.removesuffix("-time-sharing") in shown}
        plot = self.own.get("plot", {})
        if "styles" in plot:
            with prefixed("plot: "):
                check_labelled(checked_styles(plot["styles"]), [*variants, *shown], "style")
        captions = Captions(self.own.get("title"), labels, (self.top | self.own)["math"], plot)
        with prefixed("math: "):
            captions.check()
        return captions

    def _add_optimal(self, plans: list[Plan], variants: list[Variant], cases: list[Case]) -> None:
        with prefixed("channels: the proven bound needs optimal, and "):
            (optimal,) = self.variants(["optimal"])
            if optimal.method != "optimal":
                raise ValueError("a variant has its name; rename that variant")
            for plan, case in zip(plans, cases, strict=True):
                plan |= plan_for([*variants, optimal], case, Settings(**self.settings()))

    def _check_level(self, key: str, highest_db: float, source: Source) -> None:
        strongest = highest_db + source.strongest_link_db
        self.require(strongest <= MAX_LINK_SNR_DB, key, f"a link would pass {MAX_LINK_SNR_DB} dB")
        warn_if_faint(highest_db + source.typical_db)

    def _draws(self, one_draw: bool, source: Source) -> range:
        own = self.own
        if one_draw:
            self.refuse_keys(["draws"])
            key, draws = "draw", range(own.get("draw", 1) - 1, own.get("draw", 1))
        else:
            key, draws = "draws", range(own.get("draws", source.draws or self.top["draws"]))
        enough = source.draws is None or draws.stop <= source.draws
        self.require(enough, key, f"the file holds only {source.draws} draws")
        return draws


def _check_stored(
    plans: list[Plan], grid: Grid, levels: Levels, draws: int, in_file: int | None
) -> None:
    """Stored precoders are for the experiment's draws, or for all of its channel file's."""
    for plan, size in zip(plans, grid["sizes"], strict=True):
        network = network_without_draws(grid, size)
        try:
            network.whole_batch = (in_file or draws,)
            check_fit(plan, network, levels)
        except ValueError:
            network.whole_batch = (draws,)
            check_fit(plan, network, levels)


def _levels(own: dict[str, Any], key: str) -> Levels:
    given = [own.get(name) for name in ("snr_db", "power_dbm", "noise_dbm")]
    with prefixed(f"{key}: "):
        snrs, powers, noise = (parse_numbers(x) if isinstance(x, str) else x for x in given)
        return as_levels(snrs, powers, noise)
