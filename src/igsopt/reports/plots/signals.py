"""Scatter plots of signal and interference: a row for each receiver, a column for each method."""

import re
from pathlib import Path
from textwrap import wrap

import pandas as pd

from igsopt.reports.plots.style import COLUMN_INCHES, figure, line_styles


def plot_signals(
    table: pd.DataFrame, paths: list[str] | list[Path], labels: dict[str, str], title: str | None
) -> None:
    """Draw the samples in the complex plane, on one scale throughout."""
    styles = line_styles(list(table["method"].unique()), labels)
    receivers = table["receiver"].unique()
    # A few outliers fall off the edge, so that the shapes fill the panels.
    reach = 1.2 * table.filter(regex="_(re|im)$").abs().quantile(0.99).max() or 1
    paper = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
    headings = {
        method: [
            line for part in re.split(r"(?<=,) | (?=\()", style["label"]) for line in wrap(part, 18)
        ]
        for method, style in styles.items()
    }
    # More than three methods do not fit a column.
    inches = max(COLUMN_INCHES, 0.5 + len(styles))
    height = (inches - 0.5) / max(len(styles), 2) * len(receivers)
    height += 0.55 + 0.15 * max(map(len, headings.values()))
    with figure(paths, height, title, inches) as canvas:
        panels = canvas.subplots(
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
                    axes.set_title("\n".join(headings[method]), fontsize=8)
            row[0].set_ylabel(f"Receiver {receiver}\nquadrature", fontsize=8)
        panels[-1, len(styles) // 2].set_xlabel("In phase (noise standard deviations)", fontsize=8)
        handles, _ = panels[0, 0].get_legend_handles_labels()
        names = ["Interference", "Wanted signal"]
        canvas.legend(handles, names, loc="outside lower center", ncols=2, markerscale=2)
