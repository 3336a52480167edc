"""Checking what a script hands to the toolkit."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import ValidationError

from fmi.core.geometry import Grid
from fmi.core.image import ImageLog
from fmi.settings import Settings
from petro.core.errors import InputError
from petro.core.units import Length
from petro.settings.base import HOLE_DIAMETERS

USUAL_DIAMETER = 0.2159  # metres: 8.5 in


def with_keys(settings: Settings | None, section: str, **keys: Any) -> Settings:
    """The settings, or the defaults, with those of these keys that are not None."""
    settings, given = settings or Settings(), {key: value for key, value in keys.items() if value is not None}
    own = getattr(settings, section)
    stated = {key: getattr(own, key) for key in own.model_fields_set}  # a default must still be told as a guess
    try:
        return settings.changed(**{section: type(own)(**(stated | given))})
    except ValidationError as error:
        problem = error.errors()[0]
        name = " and ".join(map(str, problem["loc"][:1] or given))
        raise InputError(f"{name}: {problem['msg'].removeprefix('Value error, ')}.") from None


def with_diameter(settings: Settings | None, diameter: float | str | None) -> Settings:
    return with_keys(settings, "image", diameter=None if diameter is None else Length(2 * radius_of(diameter), "m"))


def radius_of(diameter: float | str) -> float:
    """A bare number is in metres here, as everywhere in Python; in a config it is in inches."""
    metres = math.nan if diameter is None else Length.parse(diameter).metres("m")
    if not HOLE_DIAMETERS[0] <= metres <= HOLE_DIAMETERS[1]:
        raise InputError(f"diameter: {diameter} is not between 30 mm and 1 m. Give metres, as 0.216, or text: '8.5in'.")
    return metres / 2


def checked_image(image: ImageLog) -> ImageLog:
    if not isinstance(image, ImageLog):
        raise InputError("image: this step needs depths and a kind. Give ImageLog(pixels, depth, kind), or read_image.")
    return image


def as_pixels(name: str, pixels: ArrayLike) -> np.ndarray:
    """Floats, with NaN for what is masked or infinite."""
    values: np.ndarray = np.ma.asarray(pixels)
    if values.ndim != 2 or not values.size or values.dtype.kind not in "biuf":
        raise InputError(f"{name}: it is {values.shape} of {values.dtype}. Give numbers, as rows by columns.")
    return np.ma.masked_invalid(values.astype(np.result_type(values.dtype, np.float32))).filled(np.nan)


def on_even_grid(name: str, pixels: ArrayLike, depth: ArrayLike, diameter: float | str) -> tuple[np.ndarray, Grid]:
    """The rows in order and evenly spaced, as an image's are, with NaN where there are none."""
    image = ImageLog(as_pixels(name, pixels), np.asarray(depth, float), "static", name)
    return image.read(np.arange(image.rows)), image.grid(radius_of(diameter))
