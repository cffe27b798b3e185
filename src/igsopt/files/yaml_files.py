"""Read YAML configs."""

import re
from os import PathLike
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.constructor import DuplicateKeyError, SafeConstructor
from ruamel.yaml.error import MarkedYAMLError
from ruamel.yaml.nodes import MappingNode, ScalarNode
from ruamel.yaml.reader import ReaderError
from ruamel.yaml.tokens import ScalarToken

from igsopt.files.errors import reading
from igsopt.files.text import UNDECODED, read_text

_CURLY_QUOTES = tuple("\u2018\u201a\u201c\u201e")


def read_yaml(path: str | PathLike[str]) -> dict[str, Any]:
    """Return the settings in a YAML 1.2 file, where `1e-6` is a number and `0:5:40` a string.

    Bad input raises `ValueError` with one line that gives the file, the line and the cause.
    """
    file = Path(path).expanduser()
    with reading(file):
        text = read_text(file)
        try:
            _check_scalars(text)
            settings = _parser().load(text)
        except (MarkedYAMLError, ReaderError) as error:
            # In Shift-JIS or GBK the second byte of a character can be a \ or a bracket.
            if damaged := re.search(rf"^[^#\n]*{UNDECODED}", text, re.MULTILINE):
                line = text.count("\n", 0, damaged.end()) + 1
                raise ValueError(f"line {line}: unknown encoding; save it as UTF-8") from None
            raise ValueError(_explain(error, text)) from None
        except (TypeError, RecursionError) as error:
            raise ValueError(f"not valid YAML ({error})") from None
        if not isinstance(settings, dict):
            raise ValueError("no settings found: write them as 'name: value', one a line")
        return settings


class _KeysAsText(SafeConstructor):
    """Keeps a name such as 2024 or 007 as it was typed."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        for key, _ in node.value if isinstance(node, MappingNode) else ():
            if isinstance(key, ScalarNode) and key.value != "<<":
                key.tag = "tag:yaml.org,2002:str"
        return super().construct_mapping(node, deep)


def _parser() -> YAML:
    parser = YAML(typ="safe", pure=True)  # the optional C parser knows YAML 1.1 only
    parser.Constructor = _KeysAsText
    return parser


def _check_scalars(text: str) -> None:
    """Reject names and values that are valid YAML but not what their author saw."""
    for token in _parser().scan(text):
        if not isinstance(token, ScalarToken):
            continue
        place = f"line {token.start_mark.line + 1}"
        if UNDECODED in token.value:
            raise ValueError(f"{place}: unknown encoding in {token.value!r}; save it as UTF-8")
        if token.plain and token.value.startswith(_CURLY_QUOTES):
            raise ValueError(f"{place}: curly quotes in {token.value}; type straight ones")


def _explain(error: MarkedYAMLError | ReaderError, text: str) -> str:
    if isinstance(error, ReaderError):
        line = text.count("\n", 0, error.position) + 1
        return f"line {line}: remove the control character"
    mark = error.problem_mark or error.context_mark
    place = f"line {mark.line + 1}"
    if text[mark.index : mark.index + 1] == "\t":
        return f"{place}: YAML allows no tab here; use spaces"
    if isinstance(error, DuplicateKeyError):
        key = re.sub(r"^found duplicate key | with value.*", "", error.problem, flags=re.DOTALL)
        return f"{place}: the key {key} is repeated"
    if error.context and error.context_mark and error.context_mark.line != mark.line:
        return f"{place}: {error.problem} ({error.context} from line {error.context_mark.line + 1})"
    return f"{place}: {error.problem or error.context}"
