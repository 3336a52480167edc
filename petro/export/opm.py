"""A whole deck for OPM Flow, which has no dual porosity: the pore systems lie side by side in J, joined by NNC."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from petro.core.errors import InputError
from petro.export.deck import Model, checked, comment, number_lines
from petro.export.eclipse import grid_values
from petro.export.upscale import shape_factor

_BAR_PER_METRE = 0.1  # hydrostatic, from the surface
_LEAST_PRESSURE = 50.0  # bar
_DRAWDOWN = 0.2  # of the pressure: the producers are so far below it, and the injector above
_DENSITIES = (850.0, 1025.0, 0.9)  # oil, water and gas at the surface, kg/m3
_OIL_VOLUME_FACTOR = 1.1
_BAR_PER_KG_M2 = 9.80665e-5
_KG_M3_PER_UNIT = {"METRIC": 1.0, "FIELD": 16.018463}
_MOST_HELD_WATER = 0.75  # below the saturation at which the matrix's oil stops flowing
_WELL_DIAMETER = 0.216  # metres
# Permeability times sigma, in mD/m2. At this the vugs follow the matrix's pressure within seconds; at much more, Flow
# cannot converge on cells that have no other connection.
_FASTEST_EXCHANGE = 100.0
_PEACEMAN = 0.198  # the radius at which a square cell has its mean pressure, over its side
# Water crosses the fractures in hours and the matrix in years, so each report comes a fixed share later than the last.
_REPORT_DAYS = np.geomspace(0.001, 365, 46)

_MATRIX_TABLE = """\
  0.2 0.0 0.8 0
  0.5 0.1 0.2 0
  0.8 0.4 0.0 0
  1.0 1.0 0.0 0 /
"""
_DECK = """{head}
RUNSPEC

TITLE
  Triple porosity from fmi-petro

DIMENS
  {nx} {rows} {nz} /

OIL
WATER
{units}

START
  1 JAN 2000 /

TABDIMS
  {tables} /

ENDSCALE
/

TRACERS
  0 1 /

WELLDIMS
  3 {connections} 1 3 /

UNIFOUT

GRID

INIT
{grid}
PROPS

-- Fluids, relative permeability and wells are placeholders: put in your own.
DENSITY
  {densities} /

PVCDO
  {pressure:.6g} {volume_factor} {oil_compressibility:.6g} 2 0 /

PVTW
  {pressure:.6g} 1.0 {compressibility:.6g} 0.5 0 /

ROCK
  {pressure:.6g} {compressibility:.6g} /

-- Matrix and vugs, by rock type if there is one; then fractures.
SWOF
{of_matrix}\
  0.0 0.0 1.0 0
  1.0 1.0 0.0 0 /

-- The water of the logs is held in place, up to a saturation of {held}.
{end_points}
-- It marks the injected water, which a water cut cannot tell from the rock's.
TRACER
  'INJ' 'WAT' /
/

REGIONS
{regions}
SOLUTION
{solution}
SUMMARY

FOPT
FWPT
FWIT
FPR

WWCT
/
WOPR
/
WWPR
/
WTPCINJ
/

SCHEDULE
{wells}
TSTEP
{steps} /

END
"""


def exchanges(model: Model) -> dict[tuple[str, str], np.ndarray]:
    """The transmissibility, in each layer, between the cells of two pore systems that share a place."""
    layers, options = model.layers, model.options
    per_sigma = model.units.darcy * model.length(options.cell_m) ** 2 * model.length(layers.thickness)
    blocks, matrix = layers.sigma * model.units.metres**2, layers.systems["matrix"].along
    found = {("matrix", "fractures"): per_sigma * matrix * blocks}
    if "vugs" in layers.systems:
        rate = np.minimum(matrix * shape_factor(*[options.vug_spacing_m] * 3), _FASTEST_EXCHANGE)
        found["matrix", "vugs"] = per_sigma * rate * model.units.metres**2
        found["vugs", "fractures"] = per_sigma * layers.systems["vugs"].along * blocks
    return {
        pair: checked("NNC", values, model.count) * layers.systems[pair[0]].active * layers.systems[pair[1]].active
        for pair, values in found.items()
    }


def _rows_before(model: Model) -> dict[str, int]:
    return {name: place * model.ny for place, name in enumerate(model.layers.systems)}


def _array(model: Model, keyword: str, values: np.ndarray) -> str:
    """From a value for each layer of each system, as `Model.stacked` orders them."""
    by_system = checked(keyword, values, model.count * len(model.layers.systems)).reshape(-1, model.count)
    return f"\n{keyword}\n{number_lines(by_system.T.ravel(), model.nx * model.ny)} /\n"


def _seals(model: Model) -> str:
    """The last row of a system must not drain into the first row of the next."""
    rows = np.tile(np.arange(1, model.ny + 1) < model.ny, len(model.layers.systems) * model.count)
    return f"\nMULTY\n{number_lines(rows, model.nx)} /\n"


def _connections(model: Model) -> str:
    before = _rows_before(model)
    records = [
        f"  {i} {before[one] + j} {layer + 1} {i} {before[other] + j} {layer + 1} {values[layer]:.7g} /\n"
        for (one, other), values in exchanges(model).items()
        for layer in np.flatnonzero(values)
        for j, i in product(range(1, model.ny + 1), range(1, model.nx + 1))
    ]
    return f"\nNNC\n{''.join(records)}/\n" if records else ""


def _well_places(model: Model) -> dict[str, tuple[int, int]]:
    """An injector in one corner, and a producer at the far end of each axis. One column has room for one producer."""
    ends = {"PX": (model.nx, 1), "PY": (1, model.ny)}
    producers = {name: place for name, place in ends.items() if place != (1, 1)}
    return {"I1": (1, 1)} | producers if producers else {"P1": (1, 1)}


def _completions(model: Model, well: str, i: int, j: int) -> Iterator[str]:
    """Factors are given, as Flow's own would be zero in fractures that conduct one way only."""
    layers, diameter = model.layers, model.length(_WELL_DIAMETER)
    per_kh = 2 * np.pi * model.units.darcy / np.log(_PEACEMAN * model.options.cell_m / (_WELL_DIAMETER / 2))
    flows = {name: one.along * one.active * model.length(layers.thickness) for name, one in layers.systems.items()}
    for layer, (name, before) in product(range(model.count), _rows_before(model).items()):
        if (kh := flows[name][layer]) > 0:
            place = f"{i} {before + j} {layer + 1} {layer + 1}"
            yield f"  '{well}' {place} 'OPEN' 1* {per_kh * kh:.6g} {diameter:.4g} {kh:.6g} /\n"


def _wells(model: Model, pressure: float) -> str:
    places, datum = _well_places(model), model.length(model.layers.layering.vertical[0])
    injectors, producers = ([name for name in places if name[0] == kind] for kind in "IP")
    keywords = {
        "WELSPECS": [
            f"  '{name}' 'G1' {i} {j} {datum:.9g} '{'WATER' if name in injectors else 'OIL'}' /\n"
            for name, (i, j) in places.items()
        ],
        "COMPORD": [f"  '{name}' 'INPUT' /\n" for name in places],
        "COMPDAT": [line for name, place in places.items() for line in _completions(model, name, *place)],
        "WCONPROD": [f"  '{name}' 'OPEN' 'BHP' 5* {(1 - _DRAWDOWN) * pressure:.6g} /\n" for name in producers],
        "WCONINJE": [f"  '{name}' 'WATER' 'OPEN' 'BHP' 2* {(1 + _DRAWDOWN) * pressure:.6g} /\n" for name in injectors],
        "WTRACER": [f"  '{name}' 'INJ' 1 /\n" for name in injectors],
    }
    if not keywords["COMPDAT"]:
        raise InputError("No layer has both pores and permeability, so no well could flow. Check PERM.")
    return "".join(f"\n{keyword}\n{''.join(records)}/\n" for keyword, records in keywords.items() if records)


def _pressures(model: Model) -> tuple[float, np.ndarray]:
    """At the top, and in the middle of each layer below a column of oil."""
    edges = model.layers.layering.vertical
    top = max(_BAR_PER_METRE * edges[0], _LEAST_PRESSURE)
    below = ((edges[1:] + edges[:-1]) / 2 - edges[0]) * _DENSITIES[0] / _OIL_VOLUME_FACTOR * _BAR_PER_KG_M2
    return top / model.units.bars, (top + below) / model.units.bars


def opm_files(model: Model) -> dict[str, str]:
    systems, units, water = model.layers.systems, model.units, model.stacked("water")
    pressure, by_layer = _pressures(model)
    rows = ", ".join(f"{name} {before + 1} to {before + model.ny}" for name, before in _rows_before(model).items())
    arrays = "".join(_array(model, keyword, values) for keyword, values in grid_values(model).items())
    held = np.minimum(water, _MOST_HELD_WATER)
    text = _DECK.format(
        head=comment([*model.remarks, f"The pore systems lie side by side at the same depths. Rows of J: {rows}."]),
        nx=model.nx,
        rows=model.ny * len(systems),
        nz=model.count,
        units=units.keyword,
        connections=model.count * len(systems),
        grid=arrays + _seals(model) + _connections(model),
        densities=" ".join(f"{density / _KG_M3_PER_UNIT[units.keyword]:.6g}" for density in _DENSITIES),
        pressure=pressure,
        volume_factor=_OIL_VOLUME_FACTOR,
        oil_compressibility=1.5e-4 * units.bars,
        compressibility=4.5e-5 * units.bars,
        held=_MOST_HELD_WATER,
        end_points=_array(model, "SWL", held) + _array(model, "SWCR", held),
        regions=_array(model, "SATNUM", np.hstack([model.regions(name) for name in systems])),
        tables=model.tables,
        of_matrix=_MATRIX_TABLE * (model.tables - 1),
        solution=_array(model, "PRESSURE", model.repeated(by_layer))
        + _array(model, "SWAT", water)
        + _array(model, "TBLKFINJ", model.repeated(0)),
        wells=_wells(model, pressure),
        steps=number_lines(np.diff(_REPORT_DAYS, prepend=0).round(5)),
    )
    return {"MODEL.DATA": text}
