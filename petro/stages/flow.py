"""Permeability of the matrix, by the model that the data allow."""

import numpy as np

from petro.core.arrays import positive
from petro.core.flags import UNSOUND, Flag
from petro.models import permeability
from petro.models.fitting import fit_elastic_stoneley, fit_line
from petro.models.rock_types import log_permeability
from petro.settings import Settings
from petro.settings.evaluation import Permeability
from petro.stages.lithology import NO_PORES, solid_shares
from petro.stages.rock_types import plug_porosity, readings
from petro.stages.state import State

# The published factor and exponents, for sandstone, with porosity as a fraction.
NMR_MODELS = {"coates": (10_000.0, 4.0, 2.0), "sdr": (4.0, 4.0, 2.0)}
_PUBLISHED = {"timur": "Timur's", "coates": "Coates's", "sdr": "the SDR"}
_LEAST_VOLUME = 0.001  # a smaller reading of an NMR log is noise
_FEWEST_TIGHT = 10


def tight_rock(state: State, *needs: str) -> np.ndarray:
    """The sound, clean depths that take no flow; failing enough of those, the tightest twentieth."""
    sound = np.isfinite(np.sum([state[name] for name in ("PHIT", *needs)], axis=0)) & ~state.flagged(UNSOUND)
    tight = sound & (state["PHIT"] <= state.settings.permeability.tight_porosity)
    if tight.sum() >= _FEWEST_TIGHT or sound.sum() < _FEWEST_TIGHT:
        return tight
    limit = np.sort(state["PHIT"][sound])[max(_FEWEST_TIGHT, sound.sum() // 20) - 1]
    state.notes.warn(
        f"Little rock is tight, so the Stoneley baseline uses PHIT up to {limit:.3f}; PERM may be too low."
    )
    return sound & (state["PHIT"] <= limit)


def with_stoneley_baseline(state: State) -> Settings:
    """The settings with the no-flow Stoneley slowness fitted, where it is not given."""
    options = state.settings.permeability
    if "DTST" not in state or "PHIT" not in state:
        return state.settings
    if options.elastic == "shear" and not ("DTS" in state and "RHOB" in state):
        state.notes.assume("With no shear or density log, the Stoneley baseline is a constant.")
        options = options.changed(elastic="constant")
    if options.elastic == "constant" and options.elastic_slowness is None:
        known = np.isfinite(state["DTST"] + state["PHIT"]) & ~state.flagged(UNSOUND)
        if known.sum() >= _FEWEST_TIGHT:
            options = options.changed(
                elastic_slowness=round(fit_line(state["PHIT"][known], state["DTST"][known])[1], 4)
            )
            state.notes.assume(f"The Stoneley baseline is {options.elastic_slowness:.1f} us/ft, DTST at zero porosity.")
    elif options.elastic == "shear" and None in (options.mud_slowness, options.mud_density):
        tight = tight_rock(state, "DTST", "DTS", "RHOB")
        if tight.sum() >= _FEWEST_TIGHT:
            slowness, density = fit_elastic_stoneley(
                state["DTST"][tight], state["DTS"][tight], state["RHOB"][tight], options.mud_density
            )
            options = options.changed(
                mud_slowness=options.mud_slowness or round(slowness, 4), mud_density=round(density, 5)
            )
            state.notes.assume(
                f"Fitted over tight rock, the mud is {options.mud_slowness:.1f} us/ft and {density:.2f} g/cm3."
            )
    return state.settings.changed(permeability=options)


def flow_unit(state: State, options: Permeability) -> np.ndarray:
    """The index into the given `unit_fzi`, sorted, of the one that is nearest to what the logs predict."""
    centres = np.log10(np.sort(options.unit_fzi))
    terms = [factor * (1 if name == "intercept" else state[name]) for name, factor in options.fzi_factors.items()]
    predicted = sum(terms, 0 * state["PHIT"])
    return np.where(np.isnan(predicted), np.nan, np.searchsorted((centres[1:] + centres[:-1]) / 2, predicted))


def nmr_terms(state: State, model: str) -> tuple[np.ndarray, np.ndarray]:
    """Porosity, and the model's measure of the size of the pores. Any two of the three volumes give the third."""
    total = state["PHI_NMR"] if "PHI_NMR" in state else state["FFI"] + state["BVI"]
    total = total if np.isfinite(total).any() else state["PHIT"]
    free = state["FFI"] if "FFI" in state else total - state["BVI"]
    bound = state["BVI"] if "BVI" in state else total - free
    ratio = np.maximum(free, _LEAST_VOLUME) / np.maximum(bound, _LEAST_VOLUME)
    return np.maximum(total, _LEAST_VOLUME), ratio if model == "coates" else positive(state["T2LM"])


def nmr_models(state: State) -> list[str]:
    return [name for name in NMR_MODELS if np.isfinite(np.prod(nmr_terms(state, name), axis=0)).any()]


def _by_nmr(state: State, options: Permeability, model: str) -> np.ndarray:
    """Where the NMR log has no value, by the line on porosity."""
    factor, of_porosity, of_size = getattr(options, model) or NMR_MODELS[model]
    porosity, size = nmr_terms(state, model)
    elsewhere = matrix_permeability(state, options, "porosity") if options.porosity_line else np.nan
    return np.where(np.isnan(porosity + size), elsewhere, factor * porosity**of_porosity * size**of_size)


def matrix_permeability(state: State, options: Permeability, model: str) -> np.ndarray:
    porosity = state["PHIT"]
    if model.startswith("stoneley"):
        shares = solid_shares(state)
        matching = sum(factor * shares[name] for name, factor in options.matching_factors.items())
        stoneley = np.where(state.flagged(Flag.BAD_HOLE), np.nan, state["DTST"])
        if model == "stoneley":
            return permeability.stoneley_permeability(
                stoneley, state["DTST_E"], porosity, matching, n=options.porosity_exponent
            )
        return permeability.fzi_permeability(permeability.stoneley_fzi(stoneley, state["DTST_E"], matching), porosity)
    if model in NMR_MODELS:
        return _by_nmr(state, options, model)
    if model == "flow-units" and options.rock_types:
        return 10 ** np.minimum(log_permeability(options.rock_types, readings(state)), 30)
    if model == "flow-units":
        fzi = np.interp(flow_unit(state, options), np.arange(len(options.unit_fzi)), np.sort(options.unit_fzi))
        return permeability.fzi_permeability(fzi, porosity)
    if model == "porosity" and options.porosity_line:
        porosity = plug_porosity(state) if options.rock_types_file else porosity  # as each line was fitted
        return 10 ** np.minimum(np.polyval(options.porosity_line, porosity), 30)
    return permeability.timur_permeability(porosity, options.irreducible_sw or state["SW"])


def add_stoneley(state: State) -> None:
    options = state.settings.permeability
    if "DTST" not in state:
        return
    if options.elastic == "constant" and options.elastic_slowness:
        state["DTST_E"] = options.elastic_slowness
    elif options.elastic == "shear" and options.mud_slowness and options.mud_density:
        mud = {"mud_slowness": options.mud_slowness, "mud_density": options.mud_density}
        state["DTST_E"] = permeability.elastic_stoneley(state["DTS"], state["RHOB"], **mud)
    if state.has("DTST_E", "KIST"):
        state["KIST"] = state["DTST"] / state["DTST_E"]


def _usable_models(state: State) -> list[str]:
    """Those that need no saturation and have their logs and constants, the best first."""
    options = state.settings.permeability
    ready = {
        "stoneley": bool(options.matching_factors) and "DTST_E" in state,
        **{name: getattr(options, name) is not None or options.model == name for name in nmr_models(state)},
        "flow-units": options.rock_types is not None
        or (bool(options.unit_fzi) and all(name in state for name in options.fzi_factors if name != "intercept")),
        "porosity": options.porosity_line is not None,
        "timur": options.irreducible_sw is not None,
    }
    return [name for name, can in ready.items() if can]


def add_permeability(state: State) -> None:
    """By any model that needs no saturation. It comes before m, as Focke and Munn's m needs it."""
    if "PHIT" not in state:
        return
    usable = _usable_models(state)
    model = state.settings.permeability.model or (usable[0] if usable else None)
    if model is None:
        state.notes.leave_out("there is no --core, SW or permeability.irreducible_sw", "PERM")
    elif model.removesuffix("-fzi") not in usable:
        state.notes.leave_out(f"the model '{model}' lacks a log, or --core to fit it", "PERM")
    else:
        _add_by_model(state, model)


def add_permeability_from_saturation(state: State) -> None:
    """The last resort: Timur's equation with SW for the irreducible saturation. SW needs m, so m cannot use it.

    With no SW either, an NMR model serves with its published constants.
    """
    if "PERM" not in state and "SW" in state and state.settings.permeability.model in (None, "timur"):
        _add_by_model(state, "timur")
    elif "PERM" not in state and "PHIT" in state and not state.settings.permeability.model and nmr_models(state):
        _add_by_model(state, nmr_models(state)[0])


def _add_by_model(state: State, model: str) -> None:
    options = state.settings.permeability
    state["PERM"] = np.where(state.flagged(NO_PORES), 0, matrix_permeability(state, options, model))
    is_published = model == "timur" or (model in NMR_MODELS and getattr(options, model) is None)
    if options.mean_factor and not is_published:
        state["PERM_MEAN"] = options.mean_factor * state["PERM"]
    if is_published:
        state.flag(Flag.UNCALIBRATED_PERM, np.isfinite(state["PERM"]))
        state.notes.warn(
            f"PERM is {_PUBLISHED[model]} sandstone equation, not calibrated: in a carbonate it can be a hundred times "
            "too high or too low. Give --core."
        )
    else:
        state["FZI"] = permeability.flow_zone_indicator(state["PERM"], state["PHIT"])
        state["RQI"] = permeability.reservoir_quality_index(state["PERM"], state["PHIT"])
    if model == "flow-units" and not options.rock_types:
        state["FLOW_UNIT"] = flow_unit(state, options) + 1
