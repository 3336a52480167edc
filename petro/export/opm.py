"""A whole deck for OPM Flow, which has no dual porosity: the pore systems are sets of layers joined by NNC."""

from itertools import product

import numpy as np

from petro.core.errors import InputError
from petro.export.deck import Model, checked, comment
from petro.export.eclipse import array, grid_arrays
from petro.export.upscale import shape_factor

_BAR_PER_METRE = 0.1  # hydrostatic
_LEAST_PRESSURE = 50.0  # bar
_WELL_DIAMETER = 0.216  # metres

_DECK = """{head}
RUNSPEC

TITLE
  Triple porosity from fmi-petro

DIMENS
  {nx} {ny} {nz} /

OIL
WATER
{units}

-- Flow piles the sets of layers on one another whatever TOPS says, so gravity
-- would drive a false flow between them. Some versions pass over NOGRAV, so
-- the fluids are nearly weightless too.
NOGRAV

START
  1 JAN 2000 /

TABDIMS
/

WELLDIMS
  1 {nz} 1 1 /

UNIFOUT

GRID

INIT
{grid}
PROPS

-- Fluids, relative permeability and the well are placeholders: put in your own.
DENSITY
  0.01 0.01 0.01 /

PVCDO
  {pressure:.6g} 1.1 {oil_compressibility:.6g} 2 0 /

PVTW
  {pressure:.6g} 1.0 {compressibility:.6g} 0.5 0 /

ROCK
  {pressure:.6g} {compressibility:.6g} /

SWOF
  0.0 0.0 1.0 0
  0.2 0.0 0.8 0
  0.5 0.1 0.2 0
  0.8 0.4 0.0 0
  1.0 1.0 0.0 0 /

SOLUTION
{solution}
SUMMARY

FOPT
FWPT
FPR

SCHEDULE

WELSPECS
  'P1' 'G1' 1 1 {datum:.9g} 'OIL' /
/

COMPDAT
{completions}/

WCONPROD
  'P1' 'OPEN' 'BHP' 5* {flowing:.6g} /
/

TSTEP
  0.001 0.009 0.09 0.9 9 20 11*30 /

END
"""


def exchanges(model: Model) -> dict[tuple[str, str], np.ndarray]:
    """The transmissibility, in each layer, between the cells of two pore systems that share a place."""
    layers, options = model.layers, model.options
    per_sigma = model.units.darcy * model.length(options.cell_m) ** 2 * model.length(layers.thickness)
    blocks, matrix = layers.sigma * model.units.metres**2, layers.systems["matrix"].along
    found = {("matrix", "fractures"): per_sigma * matrix * blocks}
    if "vugs" in layers.systems:
        found["matrix", "vugs"] = per_sigma * matrix * shape_factor(*[model.length(options.vug_spacing_m)] * 3)
        found["vugs", "fractures"] = per_sigma * layers.systems["vugs"].along * blocks
    return {
        pair: checked("NNC", values, model.count) * layers.systems[pair[0]].active * layers.systems[pair[1]].active
        for pair, values in found.items()
    }


def _connections(model: Model) -> str:
    first = {name: 1 + place * model.count for place, name in enumerate(model.layers.systems)}
    records = [
        f"  {i} {j} {first[one] + layer} {i} {j} {first[other] + layer} {values[layer]:.7g} /\n"
        for (one, other), values in exchanges(model).items()
        for layer in np.flatnonzero(values)
        for j, i in product(range(1, model.ny + 1), range(1, model.nx + 1))
    ]
    return f"\nNNC\n{''.join(records)}/\n" if records else ""


def opm_files(model: Model) -> dict[str, str]:
    layers, units, count = model.layers, model.units, model.count
    flowing = np.flatnonzero(model.stacked("active") & (model.stacked("along") > 0)) + 1
    if not flowing.size:
        raise InputError("No layer has both pores and permeability, so no well could flow. Check PERM.")
    datum = layers.layering.vertical[0]
    pressure = max(_BAR_PER_METRE * datum, _LEAST_PRESSURE)
    sets = ", ".join(f"{name} {1 + k * count} to {(k + 1) * count}" for k, name in enumerate(layers.systems))
    unsealed = np.arange(1, count + 1) < count  # the last layer of a set must not drain into the next set
    diameter = model.length(_WELL_DIAMETER)
    text = _DECK.format(
        head=comment([*model.remarks, f"Layers: {sets}."]),
        nx=model.nx,
        ny=model.ny,
        nz=count * len(layers.systems),
        units=units.keyword,
        grid=grid_arrays(model) + array(model, "MULTZ", model.repeated(unsealed)) + _connections(model),
        pressure=pressure / units.bars,
        oil_compressibility=1.5e-4 * units.bars,
        compressibility=4.5e-5 * units.bars,
        solution=array(model, "PRESSURE", model.repeated(pressure / units.bars))
        + array(model, "SWAT", model.stacked("water")),
        datum=model.length(datum),
        completions="".join(f"  'P1' 1 1 {layer} {layer} 'OPEN' 2* {diameter:.4g} /\n" for layer in flowing),
        flowing=0.6 * pressure / units.bars,
    )
    return {"MODEL.DATA": text}
