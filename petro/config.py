"""Settings from a config file, `--set` and flags; zones; and back to TOML."""

import copy
import os
import tomllib
from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import tomli_w
from pydantic import BaseModel, ValidationError

from petro.core.errors import InputError, nearest_hint
from petro.core.notes import Notes
from petro.core.paths import AnyPath
from petro.io.text.text import read_text
from petro.settings import Settings

FORMAT_VERSION = 1

# One config serves both commands, so `petro` passes over these without knowing what they hold.
IMAGE_SECTIONS = (
    "image",
    "orientation",
    "conditioning",
    "planes",
    "traces",
    "fractures",
    "artefacts",
    "vugs",
    "image_curves",
    "picks",
    "plots",
)

S = TypeVar("S", bound=Settings)


def load_settings(
    model: type[S],
    config: AnyPath | None = None,
    assignments: Sequence[str] = (),
    flags: Mapping[str, Any] | None = None,
) -> S:
    """Settings from the defaults, overridden by a config file, then by assignments, then by flags.

    Parameters
    ----------
    model : type
        `petro.Settings` or `fmi.Settings`. The first passes over a config's image sections.
    config : path, optional
        A TOML file, such as a run's `params.toml`. Files that it names are found from its own folder.
    assignments : str or sequence of str, optional
        Each is ``"section.key=value"``, as for `--set`.
    flags : mapping, optional
        From ``"section.key"`` to a value, or to None for one that was not given.

    Returns
    -------
    Settings
        An instance of `model`.

    Raises
    ------
    InputError
        If the file cannot be read, a key is unknown or a value is out of range.

    Examples
    --------
    >>> load_settings(Settings, assignments=["shale.cutoff=0.4"])
    Settings(shale=Shale(cutoff=0.4))
    """
    tree, origin = (read_config(Path(config), model), f"{Path(config)}: ") if config else ({}, "")
    return settings_from(model, tree, origin, [assignments] if isinstance(assignments, str) else assignments, flags)


def settings_from(
    model: type[S],
    tree: dict[str, Any],
    default_origin: str,
    assignments: Sequence[str] = (),
    flags: Mapping[str, Any] | None = None,
) -> S:
    """`load_settings` for a config that has been read. Messages about its keys begin with `default_origin`."""
    tree = copy.deepcopy(tree)
    origins: dict[str, str] = {}
    given = [(*_parse_assignment(text), "--set ") for text in assignments]
    given += [(key, value, "") for key, value in (flags or {}).items() if value is not None]
    for key, value, origin in given:
        section, _, name = key.partition(".")
        if not isinstance(tree.setdefault(section, {}), dict):
            raise InputError(f"{origin}{key}: '{section}' is not a section of keys. Set it in a config file.")
        if not origin and isinstance(value, dict) and isinstance(tree[section].get(name), dict):
            value = tree[section][name] | value  # a repeatable flag adds to the config's entries
        tree[section][name] = value
        origins.setdefault(section, origin)
        origins[key] = origin
    settings = _validate(model, tree, origins, default_origin)
    for index in range(len(settings.zones)):
        _in_zone(settings, index, default_origin)
    return settings


def read_config(path: Path, model: type[Settings]) -> dict[str, Any]:
    try:
        tree = tomllib.loads(read_text(path, Notes()).replace("\u00a0", " "))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f'{path}: not valid TOML: {error}. Text and lengths go in quotes: "8.5in".') from None
    version = tree.pop("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise InputError(f"{path}: format_version {version!r} is not {FORMAT_VERSION}. Upgrade fmi-petro to read it.")
    zones = tree.get("zones")
    for table in (tree, *(zones if isinstance(zones, list) else ())):
        for section in IMAGE_SECTIONS:
            if isinstance(table, dict) and section not in model.model_fields:
                table.pop(section, None)
    return with_paths_from(path.parent, tree)


def with_paths_from(folder: Path, tree: dict[str, Any]) -> dict[str, Any]:
    """A file that a config names is found from the config's own folder."""
    for table in tree.values():
        for key, value in table.items() if isinstance(table, dict) else ():
            if key.endswith("_file") and isinstance(value, str):
                table[key] = str(_tidied(folder / value))
    return tree


def _tidied(path: Path) -> Path:
    """Without `..`, unless a symbolic link gives that another meaning."""
    short = Path(os.path.normpath(path))
    return short if os.path.realpath(short) == os.path.realpath(path) else path


def _seen_from(folder: Path, path: Path) -> str:
    try:
        route = os.path.relpath(path, folder)
        if os.path.realpath(folder / route) != os.path.realpath(path):  # a link lies on the way up
            route = os.path.relpath(path.resolve(), folder.resolve())
    except ValueError:  # on another drive
        return str(path)
    return Path(route).as_posix()


def _parse_assignment(text: str) -> tuple[str, Any]:
    key, equals, value = (part.strip() for part in text.partition("="))
    if not equals or key.count(".") != 1:
        raise InputError(f"--set {text}: write section.key=value, as in --set shale.cutoff=0.4.")
    if value.startswith(("[", "{", '"')):
        try:
            return key, tomllib.loads(f"value = {value}")["value"]
        except tomllib.TOMLDecodeError:
            return key, [item.strip() for item in value.strip("[]").split(",")]  # the shell ate the quotes
    return key, value


def _validate(model: type[S], tree: dict[str, Any], origins: Mapping[str, str], default_origin: str) -> S:
    try:
        return model.model_validate(tree)
    except ValidationError as error:
        fault = error.errors()[0]
        place = [str(part) for part in fault["loc"]]
        key = ".".join(place[:3] if place[:1] == ["zones"] else place[:2])
        origin = origins.get(key, default_origin)
        if fault["type"] == "extra_forbidden":
            raise InputError(f"{origin}{key} is not a known key. {_key_hint(model, place)}") from None
        if fault["type"] == "value_error":
            raise InputError(f"{origin}{key}: {fault['msg'].removeprefix('Value error, ')}.") from None
        if fault["type"] == "missing":
            raise InputError(f"{origin}{key} is missing. Add it.") from None
        raise InputError(f"{origin}{key}: {fault['input']!r} is not allowed. {fault['msg']}.") from None


def _key_hint(model: type[Settings], place: list[str]) -> str:
    keys = [
        f"{section}.{name}"
        for section, field in model.model_fields.items()
        if isinstance(field.default, BaseModel)
        for name in type(field.default).model_fields
    ]
    misplaced = [key for key in keys if key.endswith(f".{place[-1]}")]
    if misplaced:
        return f"Did you mean '{misplaced[0]}'?"
    if len(place) == 1:
        return nearest_hint(place[0], model.model_fields)
    return nearest_hint(".".join(place), [key for key in keys if key.startswith(f"{place[0]}.")])


def _in_zone(settings: S, index: int, origin: str = "") -> S:
    zone = settings.zones[index]
    origin = f"{origin}zone {zone.name or index + 1}: "
    tree = settings.model_dump(exclude={"zones"})
    for section, values in (zone.model_extra or {}).items():
        if section not in settings.ZONED or not isinstance(values, dict):
            raise InputError(f"{origin}'{section}' is not a section of a zone. {nearest_hint(section, settings.ZONED)}")
        tree[section] |= values
    return _validate(type(settings), tree, {}, origin)


class ZoneSettings(NamedTuple):
    """A zone in metres, with the settings that hold from its top down to, but not at, its bottom."""

    name: str
    top: float
    bottom: float
    settings: Any


def zone_settings(settings: Settings, depth_unit: str) -> list[ZoneSettings]:
    """The zones from the top down. Bare depths are in `depth_unit`."""
    zones = [
        ZoneSettings(
            zone.name or f"zone {index + 1}",
            zone.top.metres(depth_unit),
            zone.bottom.metres(depth_unit),
            _in_zone(settings, index),
        )
        for index, zone in enumerate(settings.zones)
    ]
    zones.sort(key=lambda zone: zone.top)
    for zone in zones:
        if zone.top >= zone.bottom:
            raise InputError(f"{zone.name}: the top of the zone is not above its bottom. Swap them.")
    for upper, lower in pairwise(zones):
        if lower.top < upper.bottom - 1e-9:
            raise InputError(f"{upper.name} and {lower.name} overlap. Each depth may lie in one zone only.")
    return zones


def settings_toml(
    settings: Settings, *, only_given: bool = False, folder: Path | None = None, staging: Path | None = None
) -> str:
    """The text of `params.toml`. A key with no value, which TOML cannot hold, is left out.

    Files are named as seen from `folder`, where the text is to lie. Those in `staging` will move there with it.
    """
    tree = settings.model_dump(mode="json", exclude_none=True, exclude_unset=only_given)
    for section, table in tree.items():
        for key in table if isinstance(table, dict) else ():
            if folder and isinstance(path := getattr(getattr(settings, section), key, None), Path):
                table[key] = _seen_from(staging if staging and path.is_relative_to(staging) else folder, path)
    return tomli_w.dumps({"format_version": FORMAT_VERSION} | {key: value for key, value in tree.items() if value})
