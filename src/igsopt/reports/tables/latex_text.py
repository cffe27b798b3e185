"""Turn any text into LaTeX that prints it and compiles without packages."""

import unicodedata

_COMMANDS = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "\N{LESS-THAN OR EQUAL TO}": r"$\le$",
    "\N{GREATER-THAN OR EQUAL TO}": r"$\ge$",
    "\N{ALMOST EQUAL TO}": r"$\approx$",
    "\N{MINUS SIGN}": "$-$",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "\N{EN DASH}": "--",
    "\N{EM DASH}": "---",
}
# Greek letters that LaTeX has no command for, because they look like Latin ones.
_NO_CAPITAL = {
    "alpha",
    "beta",
    "epsilon",
    "zeta",
    "eta",
    "iota",
    "kappa",
    "mu",
    "nu",
    "rho",
    "tau",
    "chi",
}
_NATIVE = "ßæÆøØœŒłŁ°±µáàâäãåçéèêëíìîïñóòôöõúùûüýÁÀÂÄÅÇÉÈÊÍÑÓÖÚÜčćšśžźżřěńğşőűČŠŽ"


def escape_latex(text: str) -> str:
    """A character that pdfLaTeX lacks prints as ? there, and as itself in XeLaTeX or LuaLaTeX."""
    return "".join(map(_escape, unicodedata.normalize("NFC", text)))


def _escape(character: str) -> str:
    if character in _COMMANDS:
        return _COMMANDS[character]
    if not character.isprintable():
        return " "
    if character.isascii() or character in _NATIVE:
        return character
    if 0x391 <= ord(character) <= 0x3C9:
        _, case, _, *words = unicodedata.name(character).lower().replace("lamda", "lambda").split()
        if (
            len(words) == 1
            and words != ["omicron"]
            and (case == "small" or words[0] not in _NO_CAPITAL)
        ):
            return f"$\\{words[0] if case == 'small' else words[0].title()}$"
    return rf"\ifdefined\Umathchar {character}\else?\fi{{}}"
