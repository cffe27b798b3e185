"""The list of experiment kinds. A new one is a module in this folder, plus a line here.

The module has:

    CAPTION             a sentence for the report
    KEYS                the JSON schema of each config key that not every kind takes
    plan(request)       checks the config, and returns the `Experiment`
    table(stored, ...)  builds its table from shards, with the experiment's `arguments`
    FIGURE              the module whose draw(figure, table, captions) plots that table; or
    TYPESET             the one whose cells(table, labels, about, ...) lays it out as text. With
                        both, the config key `table` asks for the text.

Import pandas only inside `table`, so that the Snakefile starts without it. Import `Request`
only for type checking, so that a table does not rerun for the code that reads configs.
"""

from importlib import import_module
from types import ModuleType

from igsopt.model.objectives.registry import KEYWORDS

# Each kind's module.
KINDS = {
    "region": "region",
    "maxmin": "sweep",
    "users": "sweep",
    "sumrate": "sweep",
    "power": "sweep",
    "efficiency": "sweep",
    "cdf": "cdf",
    "gain": "gain",
    "rivals": "rivals",
    "ratio": "ratio",
    "optimality": "optimality",
    "signals": "signals",
    "channels": "channels",
}
# For the `KEYS` of a kind that reads other experiments.
LISTING_KEYS = {
    "of": {"type": "array", "minItems": 1, "uniqueItems": True, "items": {"type": "string"}}
}
# For the `KEYS` of a kind whose table the paper has.
LAYOUT_KEYS = {"paper_layout": {"type": "boolean"}}
# For the `KEYS` of a kind whose figure has curves.
_SIDES = [f"{row} {column}" for row in ("upper", "center", "lower") for column in ("left", "right")]
_OF_AN_AXIS = {
    "label": {"type": "string", "maxLength": 200},
    "scale": {"enum": ["linear", "log"]},
    "lim": {"type": "array", "minItems": 2, "maxItems": 2, "items": {"type": ["number", "null"]}},
}
PLOT_KEYS = {
    "plot": {
        "type": "object",
        "additionalProperties": False,
        "properties": {
            "styles": {"type": "object", "additionalProperties": {"type": "object"}},
            "band": {"type": "boolean"},
            "legend": {
                "enum": [True, False, "below", "best", *_SIDES, "upper center", "lower center"]
            },
            **{axis + key: rule for axis in "xy" for key, rule in _OF_AN_AXIS.items()},
        },
    }
}
# For the `KEYS` of a kind that takes any objective.
_NUMBER = {"type": "number", "minimum": 0}
_OR_AN_AXIS = {
    "minItems": 1,
    "properties": {"sweep": {"type": "array", "minItems": 1, "uniqueItems": True}},
    "required": ["sweep"],
    "additionalProperties": False,
}
OBJECTIVE_KEYS: dict[str, dict] = {
    name: _OR_AN_AXIS | {"type": ["number", "array", "object"], "items": _NUMBER}
    for name in KEYWORDS
    if name != "profile"
}
OBJECTIVE_KEYS["weights"] |= {"type": ["number", "string", "array", "object"]}
OBJECTIVE_KEYS["circuit_power"] = _OR_AN_AXIS | {
    "type": ["number", "string", "array", "object"],
    "items": {"type": ["number", "string"]},
}


def kind_module(kind: str) -> ModuleType:
    """Import the module of one of `KINDS`."""
    return import_module(f"igsopt.study.kinds.{KINDS[kind]}")


def is_plotted(kind: str) -> bool:
    """Tell a figure from a typeset table."""
    return hasattr(kind_module(kind), "FIGURE")
