"""Which image the depths, crop and calibration in a `params.toml` belong to, so that they do not pass to another."""

import hashlib

import numpy as np

from fmi.core.image import ImageLog
from fmi.settings import Image
from petro.core.notes import Notes

_PLACES, _ROWS = 5, 8  # read for the fingerprint
_BEFORE_CROP = ", crop "


def _fingerprint(image: ImageLog) -> str:
    digest = hashlib.sha256(str(image.pixels.shape).encode())
    for start in np.linspace(0, image.pixels.shape[0] - _ROWS, _PLACES).astype(int):
        digest.update(np.nan_to_num(np.asarray(image.pixels[start : start + _ROWS], np.float32)).tobytes())
    return digest.hexdigest()[:12]


def _depths(options: Image) -> str:
    return f"{options.top} to {options.bottom}" if options.top else ""


def _crop(options: Image) -> str:
    return " ".join(map(str, options.crop or ()))


def with_origin(image: ImageLog, options: Image) -> Image:
    """The options, marked as this image's if they hold anything that is true of it alone."""
    if not (options.top or options.calibration):
        return options.changed(made_for=None)
    crop = _BEFORE_CROP + _crop(options) if options.crop else ""
    return options.changed(made_for=f"{_fingerprint(image)} {_depths(options)}".strip() + crop)


def check_origin(image: ImageLog, options: Image, notes: Notes) -> Image:
    """The options, without a calibration that was fitted to another image."""
    origin, _, crop = (options.made_for or "").partition(_BEFORE_CROP)
    fingerprint, _, depths = origin.partition(" ")
    if not fingerprint or fingerprint == _fingerprint(image):
        return options
    if depths and depths == _depths(options):
        notes.warn(
            f"The config's top and bottom ({depths}) were those of another picture, or of another crop, so every depth "
            f"and dip may be wrong. Give --top and --bottom for {image.name}; if these are right, delete "
            "image.made_for from the config."
        )
    if crop and crop == _crop(options):
        notes.warn(
            f"The config's crop ({crop}) was that of another picture, and only that part of {image.name} is used. Give "
            "its own --crop, or delete image.crop from the config; if the part is right, delete image.made_for."
        )
    if options.calibration:
        notes.warn("The config's image.calibration was fitted to another image, and is not used. Give --logs with RXO.")
    return options.changed(calibration=[])
