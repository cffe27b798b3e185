"""Scatter plots of signal and interference: a row for each receiver, a column for each method."""

import pandas as pd
from matplotlib.figure import Figure

from igsopt.reports.captions import Captions
from igsopt.reports.plots.looks import line_styles
from igsopt.reports.plots.style import COLUMN_INCHES, our_style
from igsopt.reports.plots.text import set_math, wrap


def draw(figure: Figure, table: pd.DataFrame, captions: Captions) -> None:
    """Fill an empty figure with the samples in the complex plane, on one scale throughout."""
    styles = line_styles(list(table["method"].unique()), captions.labels)
    receivers = table["receiver"].unique()
    # A few outliers fall off the edge, so that the shapes fill the panels.
    reach = 1.2 * table.filter(regex="_(re|im)$").abs().quantile(0.99).max() or 1
    paper = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
    # More than three methods do not fit a column.
    inches = max(COLUMN_INCHES, 0.6 + 0.96 * len(styles))
    panel = (inches - 0.7) / max(len(styles), 2)
    with our_style():
        headings = {
            method: wrap(style["label"], panel - 0.12, 8, captions.math)
            for method, style in styles.items()
        }
        lines = 1 + max(heading.count("\n") for heading in headings.values())
        if captions.title:
            title = figure.suptitle(wrap(captions.title, inches - 0.3, 9, captions.math), size=9)
            set_math([title], captions.math)
            lines += 1 + title.get_text().count("\n")
        figure.set_size_inches(inches, panel * len(receivers) + 0.85 + 0.16 * lines)
        panels = figure.subplots(
            len(receivers), len(styles), sharex=True, sharey=True, squeeze=False
        )
        for row, receiver in zip(panels, receivers, strict=True):
            for axes, (method, style) in zip(row, styles.items(), strict=True):
                part = table[(table["method"] == method) & (table["receiver"] == receiver)]
                for name, colour, marker in (
                    ("interference", "0.65", "x"),
                    ("signal", style["color"], "."),
                ):
                    x, y = part[f"{name}_re"], part[f"{name}_im"]
                    width = 0.4 if marker == "x" else 0
                    axes.scatter(x, y, s=7, color=colour, marker=marker, lw=width, label=name)
                axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
                note = f"{part['rate'].iloc[0]:.2f} bit/s/Hz"
                axes.text(
                    0.05, 0.96, note, transform=axes.transAxes, va="top", fontsize=7, bbox=paper
                )
                if receiver == receivers[0]:
                    set_math([axes.set_title(headings[method], fontsize=8)], captions.math)
            row[0].set_ylabel(f"Receiver {receiver}\nquadrature", fontsize=8)
        for axes in panels[-1]:
            axes.set_xlabel("In phase", fontsize=8)
        figure.legend(
            panels[0, 0].get_legend_handles_labels()[0],
            ["Interference", "Wanted signal"],
            title="In standard deviations of the noise",
            title_fontsize=7.5,
            loc="outside lower center",
            ncols=2,
            markerscale=2,
        )
