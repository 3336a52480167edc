"""Every parameter of an image run. Sizes are physical, never pixels, so one default serves every tool."""

from itertools import pairwise
from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

import petro.settings
from petro.core.units import Length
from petro.settings.base import AbsolutePath, AnyLength, Diameter, Fraction, Listed, Positive, Section

Kind = Literal["conductivity", "resistivity", "static", "dynamic", "amplitude", "picture"]


def _check_penetration(length: Length) -> Length:
    if not 0 <= length.metres("in") <= 0.2:
        raise ValueError(f"{length} is not between 0 and 200 mm. A bare number is in inches; write 12mm or 0.5in")
    return length


def _check_calibration(table: list[tuple[float, float]]) -> list[tuple[float, float]]:
    steps = [(lower[0] - upper[0], lower[1] - upper[1]) for upper, lower in pairwise(sorted(table))]
    ways = {value * conductivity > 0 if value and conductivity else None for value, conductivity in steps}
    if table and ways not in ({True}, {False}):
        raise ValueError("it needs two or more [value, mS/m], in which conductivity only rises or only falls")
    return table


Pixel = Annotated[int, Field(ge=0)]


class Image(Section):
    channel: str | None = Field(default=None, description="Default: calibrated, else static, else dynamic")
    kind: Kind | None = Field(default=None, description="What the pixels hold; default: from the file")
    mud: Literal["water", "oil"] = Field(default="water", description="In oil-based mud an open feature is resistive")
    top: AnyLength | None = Field(default=None, description="Depth of a picture's first row")
    bottom: AnyLength | None = Field(default=None, description="Depth of a picture's last row")
    interval: tuple[AnyLength, AnyLength] | None = Field(default=None, description="Process only this part")
    splice: list[AnyLength] = Field(default=[], description="Depths at which to change between runs that overlap")
    diameter: Diameter | None = Field(default=None, description="Default: caliper, else bit size")
    penetration: Annotated[AnyLength, AfterValidator(_check_penetration)] = Field(
        default=Length(0, "mm"), description="Electrical depth of the image, added to the radius for dips"
    )
    rm: Positive | None = Field(default=None, description="Mud resistivity at depth, ohm.m; default: from the file")
    calibrate: Literal["auto", "rxo", "none"] = Field(
        default="auto",
        description="Scale a static image or picture to the logs' RXO; `auto` does where the fit is good",
    )
    calibration: Annotated[list[tuple[float, Positive]], AfterValidator(_check_calibration)] = Field(
        default=[], description="[value, mS/m] at several of the image's values: fitted, or given"
    )
    calibration_error: float = Field(
        default=0.2, ge=0, le=3, description="Its standard deviation, in ln conductivity: fitted, or given"
    )
    crop: Annotated[tuple[Pixel, Pixel, Pixel, Pixel] | None, Listed] = Field(
        default=None, description="[left, top, right, bottom]: the part of a picture to use, in pixels"
    )
    made_for: str | None = Field(
        default=None, description="Written by a run: the picture to which top, bottom, crop and calibration belong"
    )
    find_gaps: bool = Field(default=True, description="Look for pad gaps, frames and drawn lines in a picture")
    block_m: float = Field(
        default=20.0, ge=1, le=60, description="Length processed at a time; sets memory, not results"
    )


class Orientation(Section):
    reference: Literal["north", "high-side"] | None = Field(
        default=None, description="What the image's left edge points to"
    )
    deviation: float | None = Field(default=None, ge=0, le=180, description="Degrees from vertical")
    hole_azimuth: float | None = Field(
        default=None, ge=0, le=360, description="Degrees, from the same north as the image"
    )
    survey_file: AbsolutePath | None = Field(default=None, description="Table of depth, deviation and true azimuth")
    declination: float = Field(
        default=0.0, ge=-180, le=180, description="Degrees from true to magnetic north, east positive"
    )
    structural_dip: tuple[Annotated[float, Field(ge=0, le=90)], Annotated[float, Field(ge=0, le=360)]] | None = Field(
        default=None, description="Dip and azimuth to remove for the restored dips; default: the beds', by interval"
    )


class Conditioning(Section):
    stripes: bool = Field(default=True, description="Remove button stripes and drop dead buttons")
    shading: bool = Field(default=True, description="Remove the once-around shading of an off-centre tool")
    pad_levels: bool = Field(default=True, description="Take out the gain and contrast of each pad")
    pad_depths: bool = Field(default=True, description="Take out the depth error of each pad")
    dynamic_window_m: Positive = Field(default=1.0, description="Window of the dynamic image in plots")


class Planes(Section):
    max_dip: float = Field(default=89.0, ge=10, le=89, description="Steepest apparent dip sought, degrees")
    edge_threshold: float = Field(default=2.0, ge=1, description="An edge point stands this many noise levels out")
    significance: float = Field(default=27.0, ge=5, description="Log-likelihood ratio of a trace against chance")
    least_visible: Fraction = Field(default=0.15, description="Share of the circumference along which a trace must run")
    least_coherence: Fraction = Field(default=0.16, description="Correlation round the hole that counts as lamination")
    bedding_tolerance: float = Field(
        default=14.0, ge=0, le=90, description="A trace within this of bedding is a seam, degrees"
    )


class Traces(Section):
    detect: bool = Field(default=True, description="Look for open traces of any shape and width, besides thin planes")
    significance: Positive = Field(default=6.0, description="By how many standard errors a trace is clearer than noise")
    min_contrast: float = Field(default=0.25, ge=0, description="Least contrast of a trace, in signal units")


class Fractures(Section):
    aperture_mm: Positive | None = Field(default=None, description="Aperture of open fractures that cannot be measured")
    luthi_b: float = Field(default=1.0, gt=0, le=1, description="Exponent b of the aperture equation")
    luthi_c: Positive = Field(default=1.0, description="Factor c of the aperture equation, for metres and siemens")
    set_radius: float = Field(
        default=25.0, gt=0, le=90, description="Poles within this of a set's mean belong to it, degrees"
    )


class Artefacts(Section):
    detect: bool = Field(default=True, description="Look for breakouts, induced fractures, tool marks and poor contact")
    breakout_diameters: Positive = Field(
        default=0.6, description="Least height of a paired breakout, in hole diameters"
    )
    line_length_mm: Positive = Field(default=250.0, description="Least length of an induced fracture or tool mark")


class Vugs(Section):
    method: Literal["background", "fixed", "valley", "otsu", "multi-otsu", "mode-sigma"] = Field(
        default="background",
        description="`background` thresholds contrast where the network allows a vug; the others the plain histogram",
    )
    sigmas: Positive = Field(
        default=4.5, description="Cut-off of `background` and `mode-sigma`, in matrix standard deviations"
    )
    cutoff: float | None = Field(default=None, description="Cut-off of `fixed`, in the image's own unit")
    cutoff_factor: float = Field(
        default=1.0, ge=0.2, le=8, description="Scales the cut-off of any method: above 1, fewer and smaller vugs"
    )
    tie: str | None = Field(
        default=None, description="Fit cutoff_factor, by zone, to `sonic` or to this curve of the logs or core"
    )
    min_contrast: float = Field(default=0.4, ge=0, description="Least contrast of a vug, in signal units")
    headroom: Fraction = Field(
        default=0.5, description="Share of the way from its bed to the scale's top that a vug climbs"
    )
    min_area_cm2: float = Field(default=0.15, ge=0, description="Smaller spots are noise")
    max_width_mm: Positive = Field(default=200.0, description="No longer used: the network tells a cavern from a bed")

    @model_validator(mode="after")
    def _cutoff_goes_with_fixed(self) -> Self:
        if self.method == "fixed" and self.cutoff is None:
            raise ValueError("the method 'fixed' needs vugs.cutoff, in the image's own unit")
        return self


class ImageCurves(Section):
    window_m: float = Field(default=0.1, ge=0.01, le=10, description="Moving window")
    step_m: float = Field(default=0.025, ge=0.002, le=10, description="Sampling")
    low_coverage: Fraction = Field(default=0.4, description="Less measured wall than this is flagged")
    shale_level: float = Field(
        default=120.0, ge=0, le=128, description="Static level, of 128, from which a pixel is shale"
    )


class Picks(Section):
    table_file: AbsolutePath | None = Field(default=None, description="Use this dips table instead of the planes found")
    edits_file: AbsolutePath | None = Field(default=None, description="Apply this edits.json from `fmi review`")
    learned_file: AbsolutePath | None = Field(default=None, description="Name features as `fmi learn` was taught to")
    angles: Literal["true", "apparent"] | None = Field(
        default=None, description="What its dips are, if it does not say"
    )
    types: dict[str, Literal["bed", "conductive_fracture", "resistive_fracture", "skip"]] = Field(
        default={}, description="What its own names or numbers for types mean"
    )
    export: Annotated[list[Literal["techlog", "geolog", "wellcad"]], Listed] = Field(
        default=[], description="Also write the dips in these layouts"
    )


TrackName = Literal["gamma", "static", "dynamic", "mask", "tadpoles", "curves", "porosity", "secondary", "m"]


class Plots(Section):
    scale: int = Field(default=20, ge=1, le=5000, description="The pages of composite.pdf are at 1 to this")
    paper: Literal["A3", "A4", "letter", "tabloid"] = Field(default="A3", description="Printed in landscape")
    tracks: Annotated[list[TrackName], Listed] = Field(default=[], description="From left to right; default: all")
    stages: tuple[AnyLength, AnyLength] | None = Field(
        default=None, description="Interval of stages.png; default: where there are most fractures"
    )


class Settings(petro.settings.Settings):
    """The parameters of `fmi run`: those of `petro.Settings`, and these sections.

    Give a section as a dict of its keys; docs/parameters.md has each key's unit and default. An unknown key or a value
    out of range raises `ValueError`. Settings cannot be altered, and print only what is not a default.

    Parameters
    ----------
    image, orientation : dict, optional
        What the image is, and the size and path of its hole.
    conditioning : dict, optional
        Which faults of the tool to remove.
    planes, traces, fractures : dict, optional
        The search for planes, and for open traces of any shape; apertures and sets.
    artefacts, vugs : dict, optional
        What counts as damage, and what as a vug.
    image_curves : dict, optional
        The window and sampling of the curves.
    picks : dict, optional
        A dips table to use, and other layouts to write.
    plots : dict, optional
        Scale, paper and tracks.

    Examples
    --------
    >>> Settings(image={"kind": "conductivity", "rm": 0.05})
    Settings(image=Image(kind='conductivity', rm=0.05))
    """

    ZONED: ClassVar[tuple[str, ...]] = (*petro.settings.Settings.ZONED, "vugs")

    image: Image = Image()
    orientation: Orientation = Orientation()
    conditioning: Conditioning = Conditioning()
    planes: Planes = Planes()
    traces: Traces = Traces()
    fractures: Fractures = Fractures()
    artefacts: Artefacts = Artefacts()
    vugs: Vugs = Vugs()
    image_curves: ImageCurves = ImageCurves()
    picks: Picks = Picks()
    plots: Plots = Plots()
