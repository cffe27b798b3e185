"""Rate regions, and average rates with their confidence bands."""

from pathlib import Path

import pandas as pd

from igsopt.reports.plots.style import add_legend, figure, legend_height, line_styles


def plot_region(
    table: pd.DataFrame, paths: list[str] | list[Path], labels: dict[str, str], title: str | None
) -> None:
    """Draw each method's boundary from one axis to the other."""
    styles = line_styles(list(table["method"].unique()), labels)
    with figure(paths, 2.7 + legend_height(styles), title) as canvas:
        axes = canvas.subplots()
        for order, (method, style) in enumerate(styles.items()):
            curve = table[table["method"] == method]
            # Staggered markers keep curves that coincide visible.
            spacing = (0.14 * (order + 0.5) / len(styles), 0.14)
            axes.plot(curve["rate_1"], curve["rate_2"], markevery=spacing, **style)
        axes.set(xlabel="Rate of user 1 (bit/s/Hz)", ylabel="Rate of user 2 (bit/s/Hz)")
        axes.set(xlim=(0, None), ylim=(0, None))
        add_legend(canvas, list(axes.lines))


def plot_averages(
    table: pd.DataFrame, paths: list[str] | list[Path], labels: dict[str, str], title: str | None
) -> None:
    """Draw the mean max-min rate against the table's second column, the SNR or K."""
    styles, axis = line_styles(list(table["method"].unique()), labels), table.columns[1]
    with figure(paths, 2.5 + legend_height(styles), title) as canvas:
        axes = canvas.subplots()
        for method, style in styles.items():
            curve = table[table["method"] == method]
            x, mean, width = curve[axis], curve["mean"], curve["ci95"]
            axes.fill_between(x, mean - width, mean + width, color=style["color"], alpha=0.2, lw=0)
            axes.plot(x, mean, clip_on=False, **style)
        if axis == "users":
            axes.set(xlabel="Number of users", xticks=table[axis].unique())
        else:
            axes.set(xlabel="SNR (dB)", xmargin=0)
        axes.set(ylabel="Average max-min rate (bit/s/Hz)", ylim=(0, None))
        add_legend(canvas, list(axes.lines))
