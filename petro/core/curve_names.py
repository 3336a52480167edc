"""The curves of porosity.las, in their order, with units and descriptions."""

import numpy as np

from petro.core.flags import FLAG_DESCRIPTION, UPPER_BOUND_DESCRIPTION, Flag
from petro.core.logs import Curve

_COMPONENTS, _AXES = ("XX", "YY", "ZZ", "XY", "XZ", "YZ"), "(X east, Y north, Z down)"
CURVES = {
    "VSH": ("v/v", "Shale volume"),
    "PHIT": ("v/v", "Total porosity"),
    "PHIE": ("v/v", "Effective porosity"),
    "PHI_MAT": ("v/v", "Matrix porosity"),
    "PHI_VUG": ("v/v", "Vug porosity"),
    "PHI_FRAC": ("v/v", "Fracture porosity"),
    **{
        f"PHI_{name}_{side}": ("v/v", f"{meaning} porosity, {side.lower()} case")
        for name, meaning in (("MAT", "Matrix"), ("VUG", "Vug"), ("FRAC", "Fracture"))
        for side in ("LOW", "HIGH")
    },
    "PHI_SONIC": ("v/v", "Sonic porosity"),
    "PHI2_LOG": ("v/v", "Secondary porosity from logs, PHIT - PHI_SONIC"),
    "PHI2_IMG": ("v/v", "Secondary porosity from the image"),
    "VDL": ("m/s", "Velocity deviation"),
    "PORE_TYPE": ("unitless", "1 moldic or vuggy, 0 interparticle, -1 fractures, gas or bad hole"),
    "M": ("unitless", "Cementation exponent"),
    "SW": ("v/v", "Water saturation"),
    "SW_FRAC": ("v/v", "Water saturation of the fractures"),
    "SW_MAT": ("v/v", "Water saturation of the matrix and vugs"),
    "PERM": ("mD", "Permeability"),
    "PERM_MEAN": ("mD", "PERM scaled to keep the arithmetic mean of the core, for averaging"),
    "FLAG": ("unitless", FLAG_DESCRIPTION),
    "P32": ("1/m", "Fracture area per volume"),
    "APERTURE": ("mm", "Mean fracture aperture"),
    "DEPTH_SHIFT": ("m", "Added to the depths of the image to put them on those of the logs"),
    "DEVI": ("deg", "Deviation of the hole"),
    "TVD": ("m", "True vertical depth"),
    "PERM_FRAC": ("mD", "Permeability of the fractures, over the bulk rock"),
    **{f"PERM_FRAC_{axes}": ("mD", f"Fracture permeability tensor, {axes} {_AXES}") for axes in _COMPONENTS},
    "PERM_FRAC_LOOSE": ("mD", "The part of PERM_FRAC that is from traces with no plane"),
    "SIGMA": ("1/m2", "Shape factor of the matrix blocks, to be averaged by thickness"),
    **{f"P32_{axes}": ("1/m", f"Sum of P32 n n over the fractures' poles n, {axes} {_AXES}") for axes in _COMPONENTS},
    **{
        f"V_{name}": ("v/v", f"{name.title()} volume")
        for name in ("CALCITE", "DOLOMITE", "QUARTZ", "ANHYDRITE", "HALITE", "GYPSUM", "COAL", "CLAY")
    },
    "RHO_MAA": ("g/cm3", "Apparent matrix density"),
    "NPHI_MAA": ("v/v", "Apparent matrix neutron reading"),
    "DT_MAA": ("us/ft", "Apparent matrix slowness"),
    "PHI_EPT": ("v/v", "Water-filled porosity from the dielectric log"),
    "SXO": ("v/v", "Flushed-zone water saturation from the dielectric log"),
    "WASHOUT": ("mm", "Caliper less bit size"),
    "MUDCAKE": ("mm", "Mudcake thickness"),
    "TEMP": ("degC", "Formation temperature"),
    "RW": ("ohm.m", "Water resistivity at depth"),
    "RT_COR": ("ohm.m", "Deep resistivity corrected for invasion"),
    "K_DYN": ("GPa", "Dynamic bulk modulus"),
    "MU_DYN": ("GPa", "Dynamic shear modulus"),
    "E_DYN": ("GPa", "Dynamic Young's modulus"),
    "POISSON": ("unitless", "Dynamic Poisson's ratio"),
    "DTST_E": ("us/ft", "Stoneley slowness with no flow"),
    "KIST": ("unitless", "Stoneley permeability index"),
    "FZI": ("um", "Flow zone indicator"),
    "RQI": ("um", "Reservoir quality index"),
    "FLOW_UNIT": ("unitless", "Flow unit, 1 being the poorest"),
    "ROCK_TYPE": ("unitless", "Class of R35, from 1 (over 10 um) to 5 (under 0.1 um)"),
    "R35": ("um", "Winland's radius of the pore throats"),
    "RFN": ("unitless", "Lucia's rock-fabric number"),
    "PHI_VUG_NMR": ("v/v", "Vug porosity from the long T2 of the NMR log"),
}


def describe_curves(values: dict[str, np.ndarray]) -> dict[str, Curve]:
    """Names that begin with an underscore are working values, and are not kept."""
    curves = {name: Curve(values[name], *CURVES[name]) for name in CURVES if name in values}
    for name in values:
        family, _, method = name.partition("_")
        if family in ("VSH", "M") and method:
            unit, meaning = CURVES[family]
            curves[name] = Curve(values[name], unit, f"{meaning} by {method.lower().replace('_', '-')}")
    if "PHI_FRAC" in curves and Flag.FRACTURE_UPPER_BOUND.is_set(values["FLAG"]).any():
        curves["PHI_FRAC"] = Curve(values["PHI_FRAC"], "v/v", UPPER_BOUND_DESCRIPTION)
    if "PERM" in curves and Flag.UNCALIBRATED_PERM.is_set(values["FLAG"]).any():
        curves["PERM"] = Curve(values["PERM"], "mD", "Permeability, UNCALIBRATED (sandstone equation)")
    return curves
