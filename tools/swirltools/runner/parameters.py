"""Reads a notebook's parameters, and checks a user's values against them."""

import ast
import difflib
import math
import re
from pathlib import Path
from typing import Any

import nbformat
import yaml

from swirlbook.errors import InputError


class _TextLoader(yaml.BaseLoader):
    """Keeps scalars as text, as YAML proper reads 1e-6 as a word and 015 as 13."""

    def construct_mapping(self, node: Any, deep: bool = False) -> dict[Any, Any]:
        mapping, names = super().construct_mapping(node, deep), [key.value for key, _ in node.value]
        for name in (name for name in mapping if names.count(name) > 1):
            raise InputError(f"the parameter {name} is given twice")
        return mapping


def defaults(notebook: Path) -> dict[str, Any]:
    """The literals assigned in the notebook's ``parameters`` cell."""
    cells = nbformat.read(notebook, as_version=4).cells
    tagged = [cell for cell in cells if "parameters" in cell.metadata.get("tags", [])]
    if len(tagged) != 1:
        raise InputError(f"{notebook} needs exactly one cell tagged 'parameters'")
    values = {}
    for statement in ast.parse(tagged[0].source).body:
        try:
            (target,) = statement.targets
            values[target.id] = ast.literal_eval(statement.value)
        except (AttributeError, ValueError):
            line = ast.unparse(statement)
            raise InputError(f"{notebook}: the parameter {line!r} is not name = literal") from None
    return values


def parse(text: str, known: dict[str, Any]) -> dict[str, Any]:
    """Values from ``name=value name=value``, or from the YAML or JSON file that `text` names."""
    text = text.strip()
    from_file = "=" not in text and text.endswith((".yml", ".yaml", ".json"))
    given = _from_file(Path(text)) if from_file else _from_pairs(text, known)
    for name in given:
        if name not in known:
            near = difflib.get_close_matches(str(name), known, n=1)
            hint = f"did you mean {near[0]}? " if near else ""
            raise InputError(f"unknown parameter {name}; {hint}known: {', '.join(known)}")
    return {name: _like(known[name], value, name) for name, value in given.items()}


def _from_file(path: Path) -> dict[str, Any]:
    try:
        content = yaml.load(path.read_bytes(), _TextLoader)
    except (OSError, yaml.YAMLError) as error:
        raise InputError(f"cannot read parameters from {path}: {error}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold lines of the form 'name: value'")
    return content


def _from_pairs(text: str, known: dict[str, Any]) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for pair in filter(None, re.split(r"\s+(?=[\w.-]+=)", text)):
        name, equals, value = pair.partition("=")
        if not equals or not value:
            raise InputError(f"malformed parameter {pair!r}; write name=value")
        if name in given:
            raise InputError(f"the parameter {name} is given twice")
        if isinstance(known.get(name), str):
            given[name] = value.strip("'\"")
            continue
        try:
            given[name] = yaml.load(value, _TextLoader)
        except yaml.YAMLError:
            raise InputError(f"malformed parameter {name}: cannot read {value!r}") from None
    return given


def _like(default: Any, value: Any, name: str) -> Any:
    """`value` in the type of `default`."""

    def refuse(wanted: str) -> InputError:
        return InputError(f"malformed parameter {name}: {value!r} is not {wanted}")

    if isinstance(default, list | tuple):
        if not isinstance(value, list) or not value:
            raise refuse(f"a list such as {list(default)}")
        return [_like(default[0] if default else None, item, name) for item in value]
    if isinstance(default, dict):
        if not isinstance(value, dict):
            raise refuse(f"a mapping such as {default}")
        sample = next(iter(default.values()), None)
        return {key: _like(default.get(key, sample), item, name) for key, item in value.items()}
    if isinstance(default, bool):
        if str(value).lower() not in ("true", "false"):
            raise refuse("true or false")
        return str(value).lower() == "true"
    if isinstance(default, str):
        if not isinstance(value, str):
            raise refuse("text")
        return value
    number = _number(value)
    if default is None:
        unset = str(value).lower() in ("none", "null", "~", "")
        return None if unset else value if number is None else number
    if number is None:
        raise refuse("a finite number (the unit is the one in the name)")
    if isinstance(default, int):
        if not number.is_integer():
            raise refuse("a whole number")
        return int(number)
    return number


def _number(value: Any) -> float | None:
    try:
        number = float(str(value))
    except ValueError:
        return None
    return number if math.isfinite(number) else None
