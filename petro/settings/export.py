"""The parameters of `petro export`."""

from typing import Annotated, Literal

from pydantic import (
    AfterValidator,
    Field,
)

from petro.core.units import Length
from petro.settings.base import AbsolutePath, AnyLength, Fraction, Positive, Section, optional


def _check_layer(length: Length) -> Length:
    if length.value <= 0:
        raise ValueError(f"{length} is not a thickness. Write one above zero, as in 2m")
    return length


class Export(Section):
    format: Literal["eclipse", "opm", "cmg", "csv", "rms", "dfn"] | None = optional("What `petro export` writes")
    layer: Annotated[AnyLength, AfterValidator(_check_layer)] | None = optional("Vertical thickness of the layers")
    tops_file: AbsolutePath | None = optional("Or a table of tops, in measured depth: one layer each")
    flow_zones: int | None = optional("Or so many layers, cut where flow changes and at any tops", ge=1, le=200)
    survey_file: AbsolutePath | None = optional("Table of depth, deviation and azimuth; default: TVD and DEVI curves")
    units: Literal["metric", "field"] = Field(default="metric", description="Of the files written")
    vugs: Literal["matrix", "fractures", "separate"] | None = optional("Default: separate for opm, else matrix")
    net_only: bool = Field(default=False, description="Leave out the pores and permeability of rock that is not net")
    matrix_md: Positive = Field(default=1.0, description="Matrix permeability of layers with no PERM")
    vug_md: float = Field(default=0.0, ge=0, description="Permeability through the vugs, over the bulk rock")
    aperture_mm: float = Field(default=0.1, gt=0, le=100, description="Of fractures with no APERTURE")
    spacing_m: float = Field(default=1.0, ge=0.001, description="Of fractures with no P32")
    largest_block_m: float = Field(default=10.0, ge=0.001, description="Block size where fractures are few or none")
    vug_spacing_m: float = Field(default=0.1, ge=0.001, description="Block size between matrix and separate vugs")
    sw: Fraction = Field(default=0.3, description="Water saturation of layers with no SW")
    nx: int | None = optional("Columns of the grid; default: 5 for opm, else 1", ge=1, le=10_000)
    ny: int | None = optional("Its rows; likewise", ge=1, le=10_000)
    cell_m: float = Field(default=50.0, ge=1, le=10_000, description="Side of a cell")
    case: Literal["low", "base", "high"] = Field(default="base", description="Of vug and fracture porosity")
    grid_azimuth: Annotated[float, Field(ge=-360, le=360)] | Literal["auto"] | None = optional(
        "Of the grid's Y axis, degrees from north; `auto` follows the fractures. Default: auto for opm, else 0"
    )
    grid_convergence: float | None = optional(
        "True azimuth less that on the map's grid, degrees; default: from the survey, else 0", ge=-90, le=90
    )
    wellhead: tuple[AnyLength, AnyLength, AnyLength] | None = optional(
        "For rms: X, Y, and the height of the depth datum above sea level"
    )
    dips_file: AbsolutePath | None = optional("For rms and dfn; default: dips.csv of the run")
