"""The table that `igsopt solve` prints."""

from textwrap import fill

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table

from igsopt.methods.plan import Plan
from igsopt.model.design import Design
from igsopt.model.scaling import dbm
from igsopt.reports.captions import TRUSTS

_OF_AN_ESTIMATE = (
    "The methods saw only the estimate. Values and rates are those on the true channels, where "
    "nothing is certified, and each bound is that without interference."
)


def print_comparison(designs: dict[str, Design], plan: Plan, in_watts: bool) -> None:
    """Print each method's means, over the draws on which all of them met any minimum rates."""
    first = next(iter(designs.values()))
    objective, unit = first.objective, first.objective.unit_for(in_watts)
    common = np.all([design.met for design in designs.values()], axis=0)
    rows = {name: _cells(design, first, common, unit == "W") for name, design in designs.items()}
    table = Table("method", box=box.SIMPLE_HEAD, show_edge=False, collapse_padding=True)
    for heading in next(iter(rows.values())):
        table.add_column(heading, justify="right")
    table.add_column("status")
    for name, cells in rows.items():
        trust = f", {TRUSTS}" if designs[name].trusts_estimate else ""
        table.add_row(name, *cells.values(), designs[name].status + trust)
    Console(width=max(Console().width, 120)).print(table)

    draws = "draws"
    if not common.any():
        draws = "the draws that each method met, since none was met by all"
    elif not common.all():
        draws = f"the {common.sum():,} of {common.size:,} draws that all methods met"
    units = "dBm" if unit == "W" else "the unit of the power" if unit == "linear" else unit
    print(fill(f"In {units}, averaged over {draws}. {objective.explanation}", 100))
    if first.network.estimate is not None:
        print(fill(_OF_AN_ESTIMATE, 80))
        return
    print("Each bound is proven, but not each for the same signals:")
    for name in designs:
        about = f"{name}: {plan[name].method.about}"
        print(fill(about, 80, initial_indent="  ", subsequent_indent="    "))


def _cells(design: Design, first: Design, common: np.ndarray, in_dbm: bool) -> dict[str, str]:
    objective = design.objective
    columns = {
        objective.heading: design.value,
        "bound": design.bound,
        "lowest rate": design.rates.min(axis=1),
        "sum rate": design.rates.sum(axis=1),
    }
    advantage = "gain" if objective.higher_is_better else "saving"
    cells = dict.fromkeys([*columns, advantage], "")
    shown = common if common.any() else design.met
    if shown.any():
        means = {heading: column[shown].mean() for heading, column in columns.items()}
        if common.any() and (base := first.value[common].mean()):
            ratio = means[objective.heading] / base
            cells[advantage] = f"{ratio - 1 if objective.higher_is_better else 1 - ratio:+.1%}"
        if in_dbm:
            means |= {heading: dbm(means[heading]) for heading in (objective.heading, "bound")}
        cells |= {heading: f"{mean:#.5g}" for heading, mean in means.items()}
    if objective.required_rates is not None:
        not_found = ~design.met & ~design.impossible
        shares = {"met": design.met, "impossible": design.impossible, "not found": not_found}
        cells |= {heading: f"{100 * where.mean():.4g}%" for heading, where in shares.items()}
    return cells
