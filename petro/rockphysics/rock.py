"""The minerals and pore fluid at each depth, from the log evaluation."""

import numpy as np

from petro.core.flags import UNSOUND, Flag
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.models.lithology import CLAY, MINERALS
from petro.models.porosity import density_porosity
from petro.rockphysics.bounds import hill, voigt
from petro.rockphysics.fluids import Fluid, brine, gas, oil, wood
from petro.rockphysics.models import Rock
from petro.settings import Settings

MODULI = {  # bulk and shear, GPa
    "calcite": (76.8, 32.0),
    "dolomite": (94.9, 45.0),
    "quartz": (37.0, 44.0),
    "anhydrite": (62.1, 33.6),
    "halite": (24.8, 14.9),
    "gypsum": (42.5, 15.7),
    "coal": (5.0, 2.0),
    "clay": (22.0, 7.0),
}
_DENSITIES = {name: one.density for name, one in MINERALS.items()} | {
    "halite": 2.16,
    "gypsum": 2.32,
    "coal": 1.4,
    "clay": 2.6,
}
_USUAL_GRADIENT = 0.025  # degrees a metre
_USUAL_SALINITY = 50_000.0  # ppm
_HYDROSTATIC = 0.0105  # MPa a metre
_HIGHEST_PRESSURE, _HOTTEST = 100.0, 200.0  # beyond these, Batzle and Wang's fits have no data


def pure_fluids(curves: LogTable, settings: Settings, notes: Notes) -> dict[str, Fluid]:
    """At the vertical depth, where `curves` have a TVD."""
    options, vertical = settings.rockphysics, curves.get("TVD")
    depth = np.maximum(np.where(np.isnan(vertical), curves.depth, vertical), 0)
    temperature = curves.get("TEMP")
    if "TEMP" not in curves:
        temperature = settings.temperature.surface_c + _USUAL_GRADIENT * depth
        notes.assume(
            f"Temperature rises {1000 * _USUAL_GRADIENT:g} C a km (temperature.gradient_c_per_km to change).",
            routine=True,
        )
    pressure = np.full(len(depth), options.pressure_mpa) if options.pressure_mpa else 0.1 + _HYDROSTATIC * depth
    if not options.pressure_mpa:
        notes.assume(
            "Pore pressure is hydrostatic at the vertical depth (rockphysics.pressure_mpa to change).", routine=True
        )
    if not settings.water.salinity_ppm:
        notes.assume(f"The brine has {_USUAL_SALINITY:,.0f} ppm of salt (water.salinity_ppm to change).", routine=True)
    if pressure.max() > _HIGHEST_PRESSURE or temperature.max() > _HOTTEST:
        notes.warn(
            f"Fluids are taken at no more than {_HIGHEST_PRESSURE:g} MPa and {_HOTTEST:g} C, where their equations "
            "end. Check the depth unit, or give rockphysics.fluid."
        )
    state = np.clip(temperature, 0, _HOTTEST), np.minimum(pressure, _HIGHEST_PRESSURE)
    return {
        "brine": brine(*state, (settings.water.salinity_ppm or _USUAL_SALINITY) / 1e6),
        "oil": oil(*state, options.oil_density, options.gas_oil_ratio, options.gas_gravity),
        "gas": gas(*state, options.gas_gravity),
    }


def pore_fluid(curves: LogTable, settings: Settings, notes: Notes) -> Fluid:
    options = settings.rockphysics
    if options.fluid:
        return Fluid(*(np.full(len(curves.depth), value) for value in options.fluid))
    fluids = pure_fluids(curves, settings, notes)
    if options.sw is not None:
        water = np.full(len(curves.depth), options.sw)
    elif "SW" in curves:
        water = np.where(np.isnan(curves["SW"]), 1, curves["SW"] ** 0.2)
        notes.assume(
            f"The sonic log sees flushed rock, with water at the fifth root of SW and the rest {options.hydrocarbon} "
            "(rockphysics.sw and rockphysics.hydrocarbon to change).",
            routine=True,
        )
    else:
        notes.assume("With no SW, the pores hold brine (rockphysics.sw to change).", routine=True)
        return fluids["brine"]
    return wood([water, 1 - water], [fluids["brine"], fluids[options.hydrocarbon]])


def _most_clay(logs: LogTable, curves: LogTable, settings: Settings) -> np.ndarray:
    """The bulk volume that the parting of neutron and density allows. Gamma ray beyond that is from uranium."""
    shale = settings.shale
    in_shale = (shale.nphi_shale or CLAY.neutron) - density_porosity(shale.rhob_shale or CLAY.density)
    parting = np.maximum(logs.get("NPHI") - density_porosity(logs.get("RHOB")), 0)
    return np.where(
        (UNSOUND | Flag.FALLBACK | Flag.GAS).is_set(curves["FLAG"]) | (in_shale <= 0), np.nan, parting / in_shale
    )


def _solid_shares(curves: LogTable, most_clay: np.ndarray, dispersed: float, notes: Notes) -> dict[str, np.ndarray]:
    """Of the solids that bear load."""
    volumes = {name: np.nan_to_num(curves.get(f"V_{name.upper()}")) for name in MODULI}
    solid = np.sum(list(volumes.values()), axis=0)
    if (unknown := (solid == 0) & np.isfinite(curves["PHIT"])).any():
        notes.assume(f"At {unknown.sum()} depths with no mineral volumes, the rock is calcite and its shale.")
    clay = np.fmin(volumes.pop("clay"), most_clay)
    clay = np.where(solid > 0, clay / np.maximum(solid, 1e-12), np.nan_to_num(curves.get("VSH")))
    clay = np.clip((clay - dispersed) / (1 - dispersed), 0, 1)
    volumes["calcite"] = volumes["calcite"] + 1e-12
    grains = np.sum(list(volumes.values()), axis=0)
    return {name: (1 - clay) * volume / grains for name, volume in volumes.items()} | {"clay": clay}


def describe_rock(logs: LogTable, curves: LogTable, fluid: Fluid, settings: Settings, notes: Notes) -> Rock:
    options, porosity = settings.rockphysics, curves["PHIT"]
    shares, moduli = (
        _solid_shares(curves, _most_clay(logs, curves, settings), options.dispersed_clay, notes),
        MODULI | options.minerals,
    )
    k, mu = (hill(list(shares.values()), [moduli[name][which] for name in shares]) for which in (0, 1))
    grains = voigt(list(shares.values()), [_DENSITIES[name] for name in shares])
    # The density log reads 2.04 in salt, whose true density is 2.16.
    logged = np.where((Flag.FALLBACK | Flag.EVAPORITE).is_set(curves["FLAG"]), np.nan, logs.get("RHOB"))
    if (unlogged := np.isnan(logged) & np.isfinite(porosity)).any():
        notes.assume(
            f"At {unlogged.sum()} depths with no usable density log, density comes from minerals and porosity."
        )
    density = np.where(unlogged, grains + porosity * (fluid.density - grains), logged)
    return Rock(k, mu, porosity, fluid.k, density, shares["clay"])
