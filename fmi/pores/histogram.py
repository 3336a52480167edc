"""What is taken from the histogram of a whole image or zone: its scale, and plain vug cut-offs."""

import math

import numpy as np

from fmi.core.image import ImageLog
from fmi.pores.thresholds import PLAIN_METHODS
from fmi.pores.voids import VugRule
from fmi.preprocessing.normalise import CALIBRATED, Scale
from fmi.settings import Settings
from petro.config import zone_settings
from petro.core.errors import InputError
from petro.core.notes import Notes

_SAMPLE_PIXELS = 2_000_000


def sample_pixels(image: ImageLog, top: float = -math.inf, bottom: float = math.inf) -> np.ndarray:
    """Evenly spread rows from between two depths: enough for a histogram."""
    depth = image.top + image.step * image.own_rows
    rows = image.own_rows[(depth >= top) & (depth < bottom)]
    return image.read(rows[:: 1 + len(rows) * image.columns // _SAMPLE_PIXELS])


def fit_scale(image: ImageLog, sample: np.ndarray, settings: Settings, notes: Notes) -> Scale:
    try:
        scale = Scale.fit(sample, image.kind, settings.image.mud)
    except ValueError as error:
        raise InputError(
            f"{image.name}: {error}, so there is no image. Check --channel, --kind and the export."
        ) from None
    if image.kind in CALIBRATED:
        share = float((sample <= 0).sum() / np.isfinite(sample).sum())
        if share > 0.5 or (sample < 0).sum() > 0.2 * np.isfinite(sample).sum():
            raise InputError(
                f"{image.name}: {share:.0%} of the values are not positive, so it is not {image.kind}. Check --kind."
            )
        if share:
            notes.warn(f"{image.name}: {share:.2%} of the values are zero or negative, and count as not measured.")
    if settings.image.mud == "oil" and image.kind in ("amplitude", "picture"):
        notes.assume(f"--mud oil changes nothing for the kind '{image.kind}', in which low or dark is always open.")
    return scale


def vug_rules(image: ImageLog, scale: Scale, settings: Settings, notes: Notes) -> list[VugRule]:
    rules = []
    for name, top, bottom, own in [
        ("the well", -math.inf, math.inf, settings),
        *zone_settings(settings, image.depth_unit),
    ]:
        if bottom <= image.top or top > image.bottom:
            continue
        vugs, cutoff = own.vugs, None
        if vugs.method == "fixed":
            cutoff = float(scale.signal(np.array([vugs.cutoff]))[0])
            if math.isnan(cutoff):
                raise InputError(f"{name}: vugs.cutoff is {vugs.cutoff:g}, but {image.kind} is positive. Correct it.")
        elif vugs.method != "background":
            values = scale.signal(sample_pixels(image, top, bottom))
            values = values[np.isfinite(values)]
            if not values.size:
                continue
            try:
                cutoff = PLAIN_METHODS[vugs.method](values, vugs.sigmas)
            except ValueError as error:
                raise InputError(f"{name}: no '{vugs.method}' cut-off: {error}. Choose another vugs.method.") from None
            notes.assume(f"The '{vugs.method}' vug cut-off for {name} is {scale.value(cutoff):.5g}.")
        if vugs.method != "fixed" and vugs.cutoff is not None and (own is settings or settings.vugs.cutoff is None):
            notes.warn(f"vugs.cutoff is not used in {name}: it needs vugs.method=fixed.")
        rules.append(VugRule(name, top, bottom, vugs, cutoff))
    return rules
