"""Check a config against its schema, with messages that name the key."""

import json
import math
import unicodedata
from contextlib import suppress
from datetime import date
from functools import cache
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from igsopt.files.spelling import suggestion
from igsopt.files.yaml_files import read_yaml
from igsopt.methods.settings import SETTINGS, Setting
from igsopt.model.impairments import IMPAIRMENTS
from igsopt.study.kinds.registry import KINDS, kind_module
from igsopt.study.workflow.location import WORKFLOW


@cache
def schema() -> dict[str, Any]:
    """Return workflow/schemas/config.schema.yaml, with the settings, the kinds and their keys."""
    whole = read_yaml(WORKFLOW / "workflow" / "schemas" / "config.schema.yaml")
    keys = whole["properties"]["experiments"]["additionalProperties"]["properties"]
    keys["kind"] = {"enum": list(KINDS)}
    for kind in KINDS:
        keys |= kind_module(kind).KEYS
    for name in IMPAIRMENTS:
        keys[name] = keys["channels"]["properties"][name] = keys["power"]
    variance = keys["power"] | {"type": [*keys["power"]["type"], "string"]}
    keys["error_variance"] = keys["channels"]["properties"]["error_variance"] = variance
    variant = whole["properties"]["variants"]["additionalProperties"]["properties"]
    for name, setting in SETTINGS.items():
        if setting.in_configs:
            whole["properties"][name] = keys[name] = _rule(setting)
            if setting.of_a_method:
                variant[name] = keys[name]
    keys["robust"]["default"] = None  # It depends on the experiment; see `Request.settings`.
    solvers = {"enum": ["auto", "mosek", "clarabel", "MOSEK", "CLARABEL"], "default": "auto"}
    whole["properties"]["solver"] = keys["solver"] = solvers
    return whole


def _rule(setting: Setting) -> dict[str, Any]:
    if setting.choices:
        return {"enum": list(setting.choices), "default": setting.default}
    name = {int: "integer", float: "number", bool: "boolean", str: "string"}[setting.kind]
    rule = {"type": [name, "null"] if setting.default is None else name}
    if setting.span:
        rule |= dict(zip(("minimum", "maximum"), setting.span, strict=True))  # type: ignore[arg-type]
    return rule | {"default": _as_meant(setting.default, {}, "")}


def validated(config: dict[str, Any]) -> dict[str, Any]:
    """Return the config with its top-level defaults filled in, or raise ValueError."""
    config = _as_meant(config, schema(), "")
    # A misspelt key also shows as a missing one, and the spelling is the better message.
    errors = Draft202012Validator(schema()).iter_errors(config)
    if error := min(errors, key=lambda e: e.validator != "additionalProperties", default=None):
        raise ValueError(_explain(error))
    return {key: rule.get("default") for key, rule in schema()["properties"].items()} | config


def _as_meant(value: Any, rule: dict[str, Any], key: str) -> Any:
    """Read "10", 1e3, "false" and the name 2024 as the type that `rule` asks for.

    Refuse NaN, which passes every comparison of the schema.
    """
    if key.startswith("variants.") and key.split(".")[2:] == ["arguments", ""]:
        return json.loads(json.dumps(value, default=str))  # They reach the function as typed.
    types = rule.get("type", ())
    types = {types} if isinstance(types, str) else set(types)
    if isinstance(value, dict):
        rules, other = rule.get("properties", {}), rule.get("additionalProperties") or {}
        return {
            _composed(name): _as_meant(item, rules.get(name, other), f"{key}{name}.")
            for name, item in value.items()
        }
    if isinstance(value, list):
        return [_as_meant(item, rule.get("items", {}), key) for item in value]
    if isinstance(value, str) and types & {"integer", "number"}:
        with suppress(ValueError):
            value = float(value)
    elif isinstance(value, str) and "boolean" in types:
        value = {"true": True, "false": False}.get(value.lower(), value)
    elif types == {"string"} and type(value) in (int, date):
        value = str(value)
    elif isinstance(value, str) and not key.endswith(
        ("file.", "output.", "variable.", "estimate.", "error_variance.", "inputs.")
    ):
        value = _composed(value)
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"{key[:-1]}: {value} is not a finite number")
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**64
    return int(value) if is_whole else value


def _composed(name: object) -> str:
    """Spell ä as one character, however it was typed."""
    return unicodedata.normalize("NFC", str(name))


def _explain(error: ValidationError) -> str:
    path = [str(part) for part in error.absolute_path]
    if error.validator == "additionalProperties":
        known = list(error.schema["properties"])
        unknown = next(str(key) for key in error.instance if key not in known)
        return f"{'.'.join([*path, unknown])}: unknown key; {suggestion(unknown, known)}"
    message = error.message
    if "description" in error.schema:
        message = f"{error.instance!r} is not {error.schema['description']}"
    elif error.instance is None:
        message = "the value is empty"
    return f"{'.'.join(path)}: {message}" if path else message
