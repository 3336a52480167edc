"""The steps that check one of the project's JSON files. Each message begins with `origin` and ends with a cure."""

import json
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from petro.core.errors import InputError

Model = TypeVar("Model", bound=BaseModel)


def parse_json(text: str, origin: str, cure: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{origin}: not valid JSON: {error}. {cure}") from None


def check_version(tree: dict[str, Any], known: int, origin: str) -> None:
    if (version := tree.get("format_version")) != known:
        raise InputError(f"{origin}: format_version {version!r} is not {known}. Upgrade fmi-petro to read it.")


def validated(model: type[Model], tree: dict[str, Any], origin: str, cure: str, *, count_from: int) -> Model:
    """A message numbers the items of a list from `count_from`."""
    try:
        return model.model_validate(tree)
    except ValidationError as error:
        fault = error.errors()[0]
        place = " ".join(str(part + count_from if isinstance(part, int) else part) for part in fault["loc"])
        raise InputError(f"{origin}: {place}: {fault['msg'].removeprefix('Value error, ')}. {cure}") from None
