"""Shale volume by each method asked for, with end points taken from the logs where none are given."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from petro.core.errors import InputError
from petro.core.flags import Flag
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.models import shale
from petro.models.lithology import CLAY, MINERALS
from petro.settings import Settings
from petro.stages.merge import image_at_logs
from petro.stages.state import State, curve_name

# Percentiles alone would call the dirtiest limestone of a clean well pure shale, and the cleanest of a shale clean.
# So each log has a highest clean line, a lowest reading that is surely shale, and a usual shale line.
_RADIOACTIVE_LIMITS = {
    "GR": (40.0, 75.0, 115.0),
    "CGR": (30.0, 60.0, 90.0),
    "TH": (4.0, 8.0, 12.0),
    "K": (0.8, 1.8, 2.7),
    "U": (2.0, 4.0, 5.0),
}
_USUAL_SHALE = {"RHOB": CLAY.density, "NPHI": CLAY.neutron, "DT": CLAY.slowness}
_FEWEST_SHALE_SAMPLES = 5
_INDEX_SLACK = 0.15  # end points are percentiles, so readings a little beyond them are expected


def _gamma_role(logs: LogTable) -> str:
    """Uranium is no sign of clay in a carbonate, so the gamma ray without it comes first."""
    return "CGR" if "CGR" in logs else "GR"


def _ends(settings: Settings, role: str) -> tuple[float, float]:
    return getattr(settings.shale, f"{role.lower()}_clean"), getattr(settings.shale, f"{role.lower()}_shale")


def _clean_rock(settings: Settings, porosity: float) -> dict[str, float]:
    rock = settings.porosity
    matrix = rock.matrix_density, 0.0, rock.matrix_slowness or MINERALS["calcite"].slowness
    fluid = rock.fluid_density, 1.0, rock.fluid_slowness
    return {
        role: solid + porosity * (pore - solid) for role, solid, pore in zip(_USUAL_SHALE, matrix, fluid, strict=True)
    }


def _index(role: str, state: State) -> np.ndarray:
    return shale.shale_index(state[role], *_ends(state.settings, role))


def _transformed(transform: Callable[[np.ndarray], np.ndarray], state: State) -> np.ndarray:
    return transform(state.limited(_index(_gamma_role(state.logs), state), slack=_INDEX_SLACK))


def _density_weighted(state: State) -> np.ndarray:
    clean, dirty = _ends(state.settings, "GR")
    clean_density = np.nanmedian(
        np.r_[state["RHOB"][_index("GR", state) < 0.2], state.settings.porosity.matrix_density]
    )
    return shale.shale_index(
        state["GR"] * state["RHOB"], clean * clean_density, dirty * _ends(state.settings, "RHOB")[1]
    )


def _two_logs(first: str, second: str, state: State) -> np.ndarray:
    settings = state.settings
    points: Sequence[Mapping[Any, float]] = settings.shale.clean_points or (
        _clean_rock(settings, 0),
        _clean_rock(settings, 1),
    )
    if not all(first in point and second in point for point in points):
        raise InputError(f"shale.clean_points: each of the two points needs {first} and {second}. Add them.")
    line = (points[0][first], points[0][second]), (points[1][first], points[1][second])
    volume = shale.crossplot_shale(
        state[first], state[second], line, (_ends(settings, first)[1], _ends(settings, second)[1])
    )
    return np.where(state.flagged(Flag.BAD_HOLE) | settings.porosity.gas, np.nan, volume)


def _from_image(state: State) -> np.ndarray:
    volume = image_at_logs(state, "VSH_IMG")
    if (role := _gamma_role(state.logs)) in state:  # tight and porous beds differ as much as clean and shaly ones
        volume = np.where((_index(role, state) < state.settings.shale.clean_index) & np.isfinite(volume), 0, volume)
    return volume


class Method(NamedTuple):
    needs: str  # roles; GAMMA stands for CGR or GR
    compute: Callable[[State], np.ndarray]


METHODS = {
    **{role.lower(): Method(role, partial(_index, role)) for role in (*_RADIOACTIVE_LIMITS, "SP")},
    "gr-density": Method("GR RHOB", _density_weighted),
    "larionov-young": Method("GAMMA", partial(_transformed, shale.larionov_young)),
    "larionov-old": Method("GAMMA", partial(_transformed, shale.larionov_old)),
    "steiber": Method("GAMMA", partial(_transformed, shale.steiber)),
    "clavier": Method("GAMMA", partial(_transformed, shale.clavier)),
    "resistivity": Method(
        "RT",
        lambda state: shale.resistivity_shale(
            state["RT"], *_ends(state.settings, "RT"), b=state.settings.shale.resistivity_b
        ),
    ),
    "density": Method("RHOB", partial(_index, "RHOB")),
    "neutron": Method("NPHI", partial(_index, "NPHI")),
    "sonic": Method("DT", partial(_index, "DT")),
    "neutron-density": Method("NPHI RHOB", partial(_two_logs, "NPHI", "RHOB")),
    "neutron-sonic": Method("NPHI DT", partial(_two_logs, "NPHI", "DT")),
    "density-sonic": Method("RHOB DT", partial(_two_logs, "RHOB", "DT")),
    "image": Method("", _from_image),
}


def add_shale(state: State) -> None:
    options = state.settings.shale
    for role in _RADIOACTIVE_LIMITS:
        clean, dirty = _ends(state.settings, role)
        if role in state and clean >= dirty:
            key = f"shale.{role.lower()}"
            raise InputError(f"{key}_clean ({clean:g}) is not below {key}_shale ({dirty:g}). Set both.")
    default = [role.lower() for role in ("CGR", "GR") if role in state] or ["sp"] * ("SP" in state)
    volumes = []
    for name in options.methods or default:
        curve = curve_name("VSH", name)
        if name == "image" and (state.image is None or "VSH_IMG" not in state.image):
            state.notes.leave_out("there is no VSH_IMG", curve)
        elif state.has(METHODS[name].needs.replace("GAMMA", _gamma_role(state.logs)), curve):
            volumes.append(METHODS[name].compute(state))
            if options.methods:
                state[curve] = np.clip(volumes[-1], 0, 1)
            continue
        state.notes.warn(f"The shale method '{name}' was not used, as {state.notes.left_out[curve]}.")
    if not volumes:
        state.notes.leave_out("there is no gamma ray or other shale indicator", "VSH")
        state.notes.warn("With no shale indicator, shale is not flagged and may be counted as porosity.")
        return
    state["VSH"] = shale.combine_shale([np.clip(volume, 0, 1) for volume in volumes], options.combine)
    state.limited(shale.combine_shale(volumes, options.combine), slack=_INDEX_SLACK)
    state.flag(Flag.SHALE, state["VSH"] > options.cutoff)


def with_end_points(logs: LogTable, settings: Settings, notes: Notes) -> Settings:
    """The settings, with a clean and a shale reading for every log that lacks one."""
    given, found = settings, dict[str, tuple[float, float]]()
    for role, (highest_clean, lowest_shale, usual_shale) in _RADIOACTIVE_LIMITS.items():
        if role in logs:
            clean, dirty = np.nanpercentile(logs[role], [5, 95])
            # A hot shale would set the line so high that ordinary shale passed for clean.
            dirty = min(np.nanpercentile(logs[role], 99), max(1.25 * dirty, usual_shale))
            found[role] = min(clean, highest_clean), dirty if dirty >= lowest_shale else usual_shale
    settings = _filled(settings, found)

    gamma = _gamma_role(logs)
    index = shale.shale_index(logs[gamma], *_ends(settings, gamma)) if gamma in logs else logs.get(gamma)

    def typical(role: str, rows: np.ndarray, otherwise: float) -> float:
        values = logs.get(role)[rows & np.isfinite(logs.get(role))]
        return float(np.median(values)) if len(values) >= _FEWEST_SHALE_SAMPLES else otherwise

    is_clean, is_shale = index < 0.1, index > 0.8
    for role, usual in _USUAL_SHALE.items():
        clean = _clean_rock(settings, settings.shale.clean_porosity or 0)[role]
        if settings.shale.clean_porosity is None and role in logs:
            clean = np.nanpercentile(logs[role], 95 if role == "RHOB" else 5)
        found[role] = clean, typical(role, is_shale, usual)
    if "RT" in logs:
        low, high = np.nanpercentile(logs["RT"], [2, 95])
        found["RT"] = high, typical("RT", is_shale, low)
    if "SP" in logs:
        low, high = np.nanpercentile(logs["SP"], [5, 95])
        found["SP"] = typical("SP", is_clean, low), typical("SP", is_shale, high)
    settings = _filled(settings, found)
    guessed = [role for role in found if role in logs and None in _ends(given, role)]
    if guessed:
        listed = "; ".join("{} {:g} and {:g}".format(role, *_ends(settings, role)) for role in guessed)
        notes.assume(
            f"Clean and shale readings, from the logs: {listed} (shale.gr_clean and the like to change).", routine=True
        )
    return settings


def _filled(settings: Settings, found: dict[str, tuple[float, float]]) -> Settings:
    values = {
        f"{role.lower()}_{end}": value
        for role, ends in found.items()
        for end, value in zip(("clean", "shale"), ends, strict=True)
    }
    missing = {key: float(f"{value:.4g}") for key, value in values.items() if getattr(settings.shale, key) is None}
    return settings.changed(shale=settings.shale.changed(**missing))
