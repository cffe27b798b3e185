"""Fit the user's words into a figure, and keep them as they were typed."""

import re
from collections.abc import Iterable

from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from igsopt.reports.captions import split_math

# A word may hold formulas with spaces in them.
_WORD_WITH_MATH = re.compile(r"(?:\\\$|\$(?:\\\$|[^$])*\$|\S)+")


def width_inches(text: str, points: float, math: bool) -> float:
    """Measure the widest line, in the current font."""
    font = FontProperties(size=points)
    return max(
        text_to_path.get_text_width_height_descent(line, font, _has_formula(line, math))[0] / 72
        for line in text.split("\n")
    )


def wrap(text: str, inches: float, points: float, math: bool) -> str:
    """Break lines between words, or inside a word that is too long, but never in a formula."""
    lines = [""]
    for word in _WORD_WITH_MATH.findall(text) if math else text.split():
        whole = _has_formula(word, math) or width_inches(word, points, math) <= inches
        for place, piece in enumerate([word] if whole else re.findall(r"\\\$|.", word)):
            longer = lines[-1] + (" " if lines[-1] and not place else "") + piece
            if lines[-1] and width_inches(longer, points, math) > inches:
                lines.append(piece)
            else:
                lines[-1] = longer
    return "\n".join(lines)


def set_math(texts: Iterable[Text], math: bool) -> None:
    """Make $ start a formula only if the user asked for that, whatever rcParams say."""
    for text in texts:
        text.set_parse_math(math)
        if not math:
            text.set_usetex(False)


def _has_formula(text: str, math: bool) -> bool:
    return len(split_math(text, math)) > 1
