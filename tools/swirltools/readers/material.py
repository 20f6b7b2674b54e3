"""A drying material by its shipped name, or in a small TOML file."""

import codecs
import json
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from swirlbook.dryer.glass import FreeVolumeDiffusivity, GlassTransition
from swirlbook.dryer.material import (
    MATERIALS,
    GabIsotherm,
    Material,
    MoistureDiffusivity,
    TableDiffusivity,
    TableIsotherm,
)
from swirlbook.errors import InputError
from swirlbook.validation import require
from swirltools.files import replacing

FORMAT_VERSION = 1

# For each model of a section: its class, and the file's key for each of its fields.
_MODELS: dict[str, dict[str, tuple[Callable[..., Any], dict[str, str]]]] = {
    "isotherm": {
        "gab": (
            GabIsotherm,
            {
                "monolayer_moisture_kg_kg": "monolayer_moisture",
                "energy_constant": "energy_constant",
                "multilayer_constant": "multilayer_constant",
                "energy_heat_j_mol": "energy_heat",
                "multilayer_heat_j_mol": "multilayer_heat",
            },
        ),
        "table": (TableIsotherm, {"activity": "activities", "moisture_kg_kg": "moistures"}),
    },
    "diffusivity": {
        "constant": (lambda value: value, {"diffusivity_m2_s": "value"}),
        "table": (
            TableDiffusivity,
            {
                "temperature_k": "temperature",
                "moisture_kg_kg": "moistures",
                "diffusivity_m2_s": "diffusivities",
            },
        ),
        "two_temperatures": (
            MoistureDiffusivity,
            {"temperatures_k": "temperatures", "constants": "constants", "outside": "outside"},
        ),
        "free_volume": (
            FreeVolumeDiffusivity,
            {
                "density_kg_m3": "density",
                "hole_volume_m3_kg": "hole_volume",
                "expansion_m3_kg_k": "expansion",
                "vogel_temperature_k": "vogel_temperature",
                "interaction": "interaction",
            },
        ),
    },
    "glass_transition": {
        "gordon_taylor": (
            GlassTransition,
            {
                "solid_temperature_k": "solid_temperature",
                "constant": "constant",
                "sticky_excess_k": "sticky_excess",
            },
        ),
    },
}
_OPTIONAL = {"glass_transition", "energy_heat", "multilayer_heat", "sticky_excess"}
_SOLID = {"density_kg_m3": "density", "heat_capacity_j_kg_k": "heat_capacity"}
_LISTS = {"activities": 1, "moistures": 1, "diffusivities": 1, "temperatures": 1, "constants": 2}
_LARGEST_FILE = 1_000_000


def read_material(source: str | Path) -> Material:
    """A shipped material, or one from a file.

    Parameters
    ----------
    source
        A key of ``dryer.material.MATERIALS``, or the path of a TOML file laid out as
        :func:`write_material` writes it.

    Returns
    -------
    Material

    Raises
    ------
    InputError
        If a key is missing or unknown, a value is impossible, or the file is of a later version.

    Examples
    --------
    >>> read_material("sodium_chloride").density
    2170.0
    """
    if isinstance(source, str) and source in MATERIALS:
        return MATERIALS[source]
    path = Path(source)
    if not path.is_file():
        shipped = ", ".join(MATERIALS)
        raise InputError(f"{str(source)!r} is neither a file nor a shipped material: {shipped}")
    try:
        require(path.stat().st_size < _LARGEST_FILE, "it is too large for a material file")
        content = path.read_bytes()
        wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = content.decode("utf-16" if wide else "utf-8-sig")
        return _material(tomllib.loads("\n".join(text.splitlines())))
    except UnicodeDecodeError:
        raise InputError(f"{path}: save the material file as UTF-8 text") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def write_material(material: Material, path: str | Path, *, force: bool = False) -> None:
    """Write a material as a TOML file that :func:`read_material` and ``--material`` take.

    Parameters
    ----------
    material
        Its diffusivity must be a number or one of the library's laws.
    path
        The file.
    force
        Whether to replace it if it exists.
    """
    path = Path(path)
    require(force or not path.exists(), f"{path} exists; give another name, or remove it")
    require(path.parent.is_dir(), f"cannot write {path}: its folder does not exist")
    lines = [f"format_version = {FORMAT_VERSION}", _line("note", material.note)]
    lines += [_line(key, getattr(material, name)) for key, name in _SOLID.items()]
    for section, models in _MODELS.items():
        if (law := getattr(material, section)) is None:
            continue
        model = next((name for name, (kind, _) in models.items() if type(law) is kind), "constant")
        require(model != "constant" or not callable(law), "a Python function cannot be stored")
        lines += ["", f"[{section}]", _line("model", model)]
        values = {key: getattr(law, name, law) for key, name in models[model][1].items()}
        # Without its zero heats, earlier releases can read the file too.
        lines += [_line(key, value) for key, value in values.items() if "heat" not in key or value]
    with replacing(path) as partial:
        partial.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _line(key: str, value: Any) -> str:
    return f"{key} = {json.dumps(np.asarray(value).tolist(), ensure_ascii=False)}"


def _material(entries: dict[str, Any]) -> Material:
    version = entries.pop("format_version", None)
    require(type(version) is int, f"it must begin with format_version = {FORMAT_VERSION}, unquoted")
    require(
        version == FORMAT_VERSION,
        f"its format_version is {version!r}, and this swirlbook reads {FORMAT_VERSION}",
    )
    note = str(entries.pop("note", ""))
    laws = {section: _law(section, entries.pop(section, None)) for section in _MODELS}
    material = Material(**_fields(entries, _SOLID, "the top of the file"), **laws, note=note)
    require(material.density > 100, "density_kg_m3 is too small for a solid; is it in g/cm³?")
    require(material.heat_capacity > 50, "heat_capacity_j_kg_k is too small; is it in kJ/(kg K)?")
    law = material.diffusivity
    given = getattr(law, "diffusivities", 0.0) if callable(law) else law
    require(np.max(given) <= 1e-4, "diffusivity_m2_s is larger than in a gas; check its unit")
    require(min(getattr(law, "temperatures", [300])) > 200, "temperatures_k must be in kelvin")
    return material


def _law(section: str, entries: Any) -> Any:
    if entries is None and section in _OPTIONAL:
        return None
    require(isinstance(entries, dict), f"it needs a section [{section}]")
    models, model = _MODELS[section], str(entries.pop("model", "")).lower()
    require(model in models, f"[{section}] needs model = one of {', '.join(map(repr, models))}")
    kind, keys = models[model]
    try:
        return kind(**_fields(entries, keys, "the section"))
    except InputError as error:
        raise InputError(f"in [{section}], {error}") from None


def _fields(entries: dict[str, Any], keys: dict[str, str], place: str) -> dict[str, Any]:
    for key in entries:
        require(key in keys, f"{key!r} is unknown; {place} takes {', '.join(keys)}")
    for key, name in keys.items():
        require(key in entries or name in _OPTIONAL, f"{place} lacks {key}")
    return {
        name: str(entries[key]) if name == "outside" else _numbers(key, entries[key], depth)
        for key, name in keys.items()
        if key in entries
        for depth in [_LISTS.get(name, 0)]
    }


def _numbers(key: str, value: Any, depth: int) -> Any:
    if depth:
        require(isinstance(value, list), f"{key} needs a list in square brackets, not {value!r}")
        rows = tuple(_numbers(key, item, depth - 1) for item in value)
        require(len(set(map(np.size, rows))) <= 1, f"the lists in {key} differ in length")
        return rows
    require(type(value) in (int, float), f"{key} needs a plain number, not {value!r}")
    return float(value)
