"""Total porosity divided among matrix, vugs and fractures: by the image, or with none by the sonic log."""

import numpy as np

from petro.core.depth_shift import shift_text
from petro.core.flags import NOT_RESERVOIR, TIED_DESCRIPTION, UNSOUND, Flag
from petro.core.logs import LogTable
from petro.core.resample import interpolate, nearest_index, to_log_resolution
from petro.models.triple_porosity import find_depth_shift, split_porosity
from petro.settings import Settings
from petro.stages.state import State

_IMAGE_FLAGS = Flag.BAD_HOLE | Flag.LOW_COVERAGE | Flag.ARTEFACT | Flag.FRACTURE_UPPER_BOUND | Flag.INDICATIVE
LEAST_CORRELATION = 0.5
_SAME_SHIFT = 0.001  # metres: rounding in a table of ties
_LEAST_AGREEMENT = 0.7  # the method's published field case has 0.8


def as_logged(state: State, values: np.ndarray) -> np.ndarray:
    assert state.image
    merge = state.settings.merge
    return to_log_resolution(
        merge.shift.to_logs(state.image.depth), values, state.logs.depth, resolution=merge.log_resolution_m
    )


def image_at_logs(state: State, name: str) -> np.ndarray:
    """An image curve at the logs' depths and resolution."""
    assert state.image
    return as_logged(state, state.image.get(name))


def with_depth_shift(state: State) -> Settings:
    """The settings with the shift found by correlation, if one is asked for. `state` has the logs evaluated."""
    merge, image = state.settings.merge, state.image
    if not merge.find_shift_m or image is None:
        return state.settings
    secondary = to_log_resolution(image.depth, image["PHI_VUG"], image.depth, resolution=merge.log_resolution_m)
    against = "PHI2_LOG" if "PHI2_LOG" in state else "PHIT"
    from_logs = np.where(state.flagged(UNSOUND), np.nan, state[against])
    start = merge.shift.to_logs(image.depth)
    shift, correlation = find_depth_shift(start, secondary, state.logs.depth, from_logs, reach=merge.find_shift_m)
    if correlation < LEAST_CORRELATION or abs(shift) > merge.find_shift_m - 0.01:
        state.notes.warn(f"No clear depth shift lies within {merge.find_shift_m:g} m, so none was added.")
        shift = 0.0
    else:
        state.notes.assume(
            f"The image is shifted by {shift:+g} m, where PHI_VUG and {against} correlate at {correlation:.2f}."
        )
    return state.settings.changed(merge=merge.changed(depth_shift_m=merge.depth_shift_m + shift, find_shift_m=0.0))


def add_pore_systems(state: State) -> None:
    if "PHI_VUG_NMR" in state.logs:
        state["PHI_VUG_NMR"] = state.logs["PHI_VUG_NMR"]
    if state.image is None:
        state.notes.leave_out("there are no image curves", "PHI_FRAC", "PHI2_IMG", "PERM_FRAC")
        if state.has("DT PHIT", "PHI_MAT", "PHI_VUG"):
            state.notes.assume(
                "With no image, PHI_VUG is the porosity that the sonic log misses, and includes fractures."
            )
            _split(state, np.maximum(state["PHI2_LOG"], 0), np.zeros(len(state.logs.depth)))
            del state.curves["PHI_FRAC"]
        return
    vug, fracture = image_at_logs(state, "PHI_VUG"), _fractures(state, "PHI_FRAC")
    imaged, shift = np.isfinite(vug + fracture), state.settings.merge.shift
    nearest = nearest_index(shift.to_logs(state.image.depth), state.logs.depth)
    flags = np.nan_to_num(state.image.get("FLAG")).astype(int)[nearest]
    is_bad = Flag.BAD_HOLE.is_set(flags) & np.isfinite(as_logged(state, 0 * state.image.depth))  # so it has no curves
    state.curves["FLAG"] |= np.where(imaged, flags & _IMAGE_FLAGS, Flag.NO_IMAGE | Flag.BAD_HOLE.where(is_bad))
    state["PHI2_IMG"] = _in_sound_rock(state, vug) + fracture
    state["_TOUCHING"] = np.divide(image_at_logs(state, "PHI_VUG_TOUCH"), vug, out=np.zeros(len(vug)), where=vug > 0)
    for name in ("DEVI", "TVD"):
        if name in state.image:
            depth = shift.to_logs(state.image.depth)
            state[name] = interpolate(depth, state.image[name], state.logs.depth)
    if "P32" in state.image:
        state["P32"] = image_at_logs(state, "P32")
    if "APERTURE" in state.image:
        # Weighted by trace length, which is porosity over aperture.
        aperture = np.nan_to_num(state.image["APERTURE"])
        length = np.divide(
            np.nan_to_num(state.image["PHI_FRAC"]), aperture, out=np.zeros(len(aperture)), where=aperture > 0
        )
        weight = as_logged(state, length)
        state["APERTURE"] = np.divide(
            as_logged(state, length * aperture), weight, out=np.full(len(vug), np.nan), where=imaged & (weight > 0)
        )
    if state.settings.merge.fill_from_sonic and "PHI2_LOG" in state:
        vug, fracture = np.where(imaged, vug, np.maximum(state["PHI2_LOG"], 0)), np.where(imaged, fracture, 0)
    if "PHIT" in state:
        _split(state, vug, fracture)
    else:
        state["PHI_VUG"], state["PHI_FRAC"] = _in_sound_rock(state, vug), fracture
    _add_bands(state)
    if shift:
        state["DEPTH_SHIFT"] = shift.at(shift.to_image(state.logs.depth))


def _fractures(state: State, name: str) -> np.ndarray:
    return image_at_logs(state, name) * ~state.flagged(NOT_RESERVOIR)


def _add_bands(state: State) -> None:
    """The low case of vugs and fractures is the high case of the matrix. Where there is no image there is no band."""
    assert state.image
    for side, other, outermost in (("LOW", "HIGH", np.minimum), ("HIGH", "LOW", np.maximum)):
        if f"PHI_VUG_{side}" not in state.image or f"PHI_FRAC_{side}" not in state.image:
            continue
        vug = _in_sound_rock(state, image_at_logs(state, f"PHI_VUG_{side}"))
        fracture = _fractures(state, f"PHI_FRAC_{side}")
        if "PHIT" in state:
            state[f"PHI_MAT_{other}"], vug, fracture = split_porosity(state["PHIT"], vug, fracture)[:3]
        # Scaling down to the total can take one part past its base case.
        state[f"PHI_VUG_{side}"] = outermost(vug, state["PHI_VUG"])
        state[f"PHI_FRAC_{side}"] = outermost(fracture, state["PHI_FRAC"])


def add_error_of_total(state: State) -> None:
    """It falls on the matrix; and on the hydrocarbon, as resistivity fixes the volume of water."""
    if (error := state.settings.porosity.error) is None:
        return
    for side, sign in (("LOW", -1), ("HIGH", 1)):
        change = sign * error * ~state.flagged(NOT_RESERVOIR)
        if "PHI_MAT" in state:
            band = state[f"PHI_MAT_{side}"]
            state[f"PHI_MAT_{side}"] = np.clip(np.where(np.isnan(band), state["PHI_MAT"], band) + change, 0, 1)
        state[f"_HYDROCARBON_{side}"] = np.maximum(state["_HYDROCARBON"] + change, 0)


def _in_sound_rock(state: State, vug: np.ndarray) -> np.ndarray:
    """In shale, bad hole and evaporites, what looks like vugs is not porosity."""
    return vug * ~state.flagged(UNSOUND)


def _split(state: State, vug: np.ndarray, fracture: np.ndarray) -> None:
    parts = split_porosity(state["PHIT"], _in_sound_rock(state, vug), fracture)
    state["PHI_MAT"], state["PHI_VUG"], state["PHI_FRAC"] = parts[:3]
    state.flag(Flag.CLIPPED, parts.scaled)


def is_tied(image: LogTable | None) -> bool:
    """Whether the image's vug cut-off was fitted to a log or to core."""
    return bool(image and "PHI_VUG" in image and image.curves["PHI_VUG"].description.startswith(TIED_DESCRIPTION))


def warn_of_disagreement(state: State, agreement: float | None) -> None:
    """Tell where the image contradicts the logs, or was shifted by another run than this."""
    if (image := state.image) and image.mean("DEPTH_SHIFT") is not None:
        earlier, own = image["DEPTH_SHIFT"], state.settings.merge.shift.at(image.depth)
        if np.nanmax(np.abs(earlier - own)) > _SAME_SHIFT and np.nanmax(np.abs(earlier)):
            is_constant = np.nanmin(earlier) == np.nanmax(earlier)
            cure = f"--set merge.depth_shift_m={np.nanmax(earlier):g}" if is_constant else "--depth-ties depth_ties.csv"
            state.notes.warn(
                f"The image curves were made with a depth shift of {shift_text(earlier)} m, and this run has "
                f"{shift_text(own)} m. If the first is right, give {cure}."
            )
    if agreement is None or agreement >= _LEAST_AGREEMENT:
        return
    sound = ~state.flagged(UNSOUND | Flag.FALLBACK) & np.isfinite(state["PHI2_IMG"] + state["PHI2_LOG"])
    tie = "" if is_tied(image) else ", or fit the vug cut-off with fmi run --tie-vugs sonic"
    state.notes.warn(
        f"The image and the sonic log agree on secondary porosity at only {agreement:.0%} of the sound depths; the "
        f"means are {state['PHI2_IMG'][sound].mean():.3f} and {state['PHI2_LOG'][sound].mean():.3f}. Check the "
        "overlay and the sonic's matrix, "
        f"look for a depth shift with --match-depths or --set merge.find_shift_m=2{tie}."
    )
