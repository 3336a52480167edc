"""Fitting the chosen models to core or tester measurements, each judged on points that its fit left out."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from petro.core.flags import NOT_RESERVOIR, Flag
from petro.core.logs import LogTable
from petro.core.resample import interpolate, nearest_index
from petro.models import fitting
from petro.models.fitting import FEWEST_POINTS
from petro.models.permeability import flow_zone_indicator
from petro.settings.evaluation import Permeability
from petro.settings.rock_types import RockTypes
from petro.stages import core_porosity
from petro.stages.electrical import MODELS, chosen_model, mineral_columns
from petro.stages.flow import NMR_MODELS, matrix_permeability, nmr_terms
from petro.stages.lithology import SOLIDS, solid_shares
from petro.stages.rock_types import fit_to_plugs, plug_porosity, plug_table
from petro.stages.state import State

_FEWEST_NMR = 2 * FEWEST_POINTS  # for three constants
_STONELEY_NOISE = 0.5  # us/ft
_POROSITY_EXPONENTS = np.arange(-1, 4.01, 0.1)

Fit = Callable[[np.ndarray], dict[str, Any]]


@dataclass
class Calibration:
    """Fitted settings by section, and a report of each fit."""

    fitted: dict[str, dict[str, Any]] = field(default_factory=dict)
    report: dict[str, Any] = field(default_factory=dict)


def _at(state: State, depth: np.ndarray) -> State:
    """The evaluation at the depths of some measurements."""
    logs = state.logs
    nearest = nearest_index(logs.depth, depth)
    curves = {name: interpolate(logs.depth, state[name].astype(float), depth) for name in (*logs.curves, *state.curves)}
    return replace(
        state, logs=LogTable(depth), curves=curves | {name: state[name][nearest] for name in ("FLAG", "PORE_TYPE")}
    )


def _rounded(value: Any) -> Any:
    if isinstance(value, str | int):
        return value
    if isinstance(value, dict):
        return {key: _rounded(one) for key, one in value.items()}
    return [_rounded(one) for one in value] if isinstance(value, list | tuple | np.ndarray) else float(f"{value:.6g}")


def _judged(
    measured: np.ndarray, fit: Fit, predict: Callable[[dict[str, Any]], np.ndarray], *, logarithmic: bool
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The parameters fitted to all points, and the error on points left out."""
    predicted = fitting.left_out_predictions(len(measured), fit, predict)
    miss = np.log10(predicted / measured) if logarithmic else predicted - measured
    miss = np.abs(miss[np.isfinite(miss)])
    parameters = _rounded(fit(np.arange(len(measured))))
    report = {"points": len(measured), "points_predicted": len(miss), "parameters": parameters}
    if miss.size and logarithmic:
        report |= _rounded(
            {"left_out_median_factor": 10 ** np.median(miss), "left_out_rms_log10": np.sqrt(np.mean(miss**2))}
        )
    elif miss.size:
        report |= _rounded({"left_out_mean_error": miss.mean()})
    return parameters, report


def calibrate_porosity(state: State, core: LogTable, where: str) -> Calibration:
    """Judge PHIT by the core, and fit its correction if that is asked for. It comes before the other fits."""
    points, rock = _at(state, core.depth), state.settings.porosity
    logged, measured = plug_porosity(points), core.get("POROSITY")
    known = np.isfinite(logged + measured) & ~points.flagged(NOT_RESERVOIR)
    if not known.any():
        return Calibration()
    miss, follows = (logged - measured)[known], core_porosity.follows_core(logged[known], measured[known])
    report = {"points": len(miss), "mean_error": np.abs(miss).mean(), "bias": miss.mean(), "follows_core": follows}
    fitted: dict[str, Any] = {"error": np.sqrt(np.mean(miss**2))} if len(miss) >= FEWEST_POINTS else {}
    name = "PHI_MAT" if np.isfinite(points["PHI2_IMG"][known]).any() else "PHIT"
    if not follows:
        state.notes.warn(
            f"In {where}, {name} does not follow the core: it is off by {report['mean_error']:.3f}, and no fit will "
            "mend that, so it is unchanged. Check that each porosity log and the core are of this well and on depth "
            "(--set core.find_shift_m=3)."
        )
        fitted["correction"] = rock.correction or (1, 0)  # or a zone would take that of the whole well
    elif rock.calibrate and fitted:
        total, wanted = points["_UNCORRECTED"][known], points["_CORRECTED"][known] - miss
        fitted["correction"], errors = core_porosity.fit_correction(total, wanted)
        fitted["error"], report = errors["left_out_rms"], report | errors | {"correction": fitted["correction"]}
        state.notes.assume("In {}, PHIT is corrected to {:.3f} PHIT {:+.4f}.".format(where, *fitted["correction"]))
    elif core_porosity.is_biased(miss):
        state.notes.warn(
            f"In {where}, {name} is {abs(miss.mean()):.3f} {'above' if miss.mean() > 0 else 'below'} the porosity of "
            "the core. If the core is right, add --calibrate-porosity."
        )
    return Calibration({"porosity": _rounded(fitted)} if fitted else {}, {"porosity": _rounded(report)})


def calibrate(state: State, core: LogTable, where: str) -> Calibration:
    """Fit what the measurements allow. `where` names the interval in messages."""
    result = Calibration()
    if (unfit := _at(state, core.depth).flagged(NOT_RESERVOIR)).any():
        state.notes.assume(
            f"In {where}, {unfit.sum()} core points in evaporite, coal, casing or bad logs were not used."
        )
        core = core.rows(~unfit)
    _calibrate_archie(state, core, result)
    _calibrate_m(state, core, result)
    _calibrate_permeability(state, core, result, where)
    return result


def core_m(core: LogTable) -> np.ndarray:
    """Measured m, or where there is none, the m of the formation factor with a = 1."""
    porosity = np.where(core.get("POROSITY") < 1, core.get("POROSITY"), np.nan)
    return np.where(np.isfinite(core.get("M")), core.get("M"), -np.log(core.get("FF")) / np.log(porosity))


def _calibrate_archie(state: State, core: LogTable, result: Calibration) -> None:
    plugs = core.rows(np.isfinite(core.get("FF") + core.get("POROSITY")))
    if len(plugs.depth) >= FEWEST_POINTS:
        porosity, factor = plugs["POROSITY"], plugs["FF"]
        fitted, result.report["archie"] = _judged(
            factor,
            lambda use: dict(zip("am", fitting.fit_archie(porosity[use], factor[use]), strict=True)),
            lambda own: own["a"] / porosity ** own["m"],
            logarithmic=True,
        )
        if chosen_model(state) == "constant" and 1 <= fitted["m"] <= 5:  # a variable m already carries what a would
            result.fitted |= {"saturation": {"a": fitted["a"]}, "cementation": {"matrix_exponent": fitted["m"]}}
    plugs = core.rows(np.isfinite(core.get("RI")) & (core.get("SW") < 1))
    if len(plugs.depth) >= FEWEST_POINTS:
        water, index = plugs["SW"], plugs["RI"]
        fitted, result.report["saturation_exponent"] = _judged(
            index,
            lambda use: {"n": fitting.fit_saturation_exponent(water[use], index[use])},
            lambda own: water ** -own["n"],
            logarithmic=True,
        )
        if 1 <= fitted["n"] <= 10:
            result.fitted.setdefault("saturation", {}).update(fitted)
        else:
            state.notes.warn(f"The core gives a saturation exponent of {fitted['n']:.2f}, which was not used.")


def _calibrate_m(state: State, core: LogTable, result: Calibration) -> None:
    name, options = chosen_model(state), state.settings.cementation
    model, points = MODELS[name], _at(state, core.depth)
    usable = np.isfinite(core_m(core) + sum(points[need] for need in model.needs.split())) & (points["PHIT"] > 0)
    if usable.sum() < FEWEST_POINTS or "cementation" in result.fitted:
        return
    measured, points = core_m(core)[usable], _at(state, core.depth[usable])

    def predict(own: dict[str, Any]) -> np.ndarray:
        return model.compute(points, options.changed(**own))

    def fit(use: np.ndarray) -> dict[str, Any]:
        if name == "primary-ratio":
            ratio = (points["PHI_SONIC"] / points["PHIT"])[use]
            slope, intercept = fitting.fit_line(ratio, measured[use])
            return {"ratio_slope": slope, "ratio_intercept": intercept, "ratio_range": (ratio.min(), ratio.max())}
        if name == "density-log":
            rest = measured - predict({"mineral_factors": {}})
            design = state.settings.porosity.matrix_density * mineral_columns(points)
            return {
                "mineral_factors": dict(
                    zip(SOLIDS, np.linalg.lstsq(design[use], rest[use], rcond=1e-3)[0], strict=True)
                )
            }
        if name not in ("triple-porosity", "aguilera-2004", "effective-medium", "constant"):
            return {}  # it has nothing to fit, but is still judged
        from scipy.optimize import minimize_scalar

        best = minimize_scalar(
            lambda exponent: np.nansum((predict({"matrix_exponent": exponent}) - measured)[use] ** 2),
            bounds=(1, 5),
            method="bounded",
        )
        return {"matrix_exponent": best.x}

    result.fitted["cementation"], report = _judged(measured, fit, predict, logarithmic=False)
    result.report["cementation"] = {"model": name} | report


def usable_plugs(state: State, core: LogTable, where: str) -> LogTable:
    """The plugs and tester points whose permeability can be trusted, with the logs there."""
    from_mobility = core.get("MOBILITY") * state.settings.permeability.viscosity_cp
    measured = np.where(np.isfinite(core.get("PERMEABILITY")), core.get("PERMEABILITY"), from_mobility)
    known = np.isfinite(measured) & ~_at(state, core.depth).flagged(NOT_RESERVOIR)
    core, measured = core.rows(known), measured[known]
    points = _at(state, core.depth)
    washed_out = points.flagged(Flag.BAD_HOLE)
    off_trend = fitting.supercharged(core.depth, np.where(washed_out, np.nan, core.get("PRESSURE")))
    if "MOBILITY" in core:
        state.notes.assume(f"Mobility is turned into permeability at {state.settings.permeability.viscosity_cp:g} cP.")
    if (dropped := washed_out | off_trend).any():
        state.notes.assume(
            f"In {where}, {washed_out.sum()} permeability points in bad hole and {off_trend.sum()} off the pressure "
            "trend were dropped."
        )
    return plug_table(points, core.get("POROSITY"), measured).rows(~dropped)


def _permeability_fit(model: str, points: State, plugs: LogTable) -> Fit:
    porosity, measured = points["PHIT"], plugs["CORE_PERM"]
    fzi = flow_zone_indicator(measured, porosity)
    shares = np.stack(list(solid_shares(points).values()), axis=1)
    excess = points["DTST"] - points["DTST_E"]

    def matching(use: np.ndarray, drive: np.ndarray) -> tuple[dict[str, float], float]:
        factors, misfit = fitting.fit_matching_factors(shares[use], drive[use], excess[use], _STONELEY_NOISE)
        return dict(zip(SOLIDS, factors, strict=True)), misfit

    def stoneley(use: np.ndarray) -> dict[str, Any]:
        exponent = min(_POROSITY_EXPONENTS, key=lambda n: matching(use, measured * porosity**-n)[1])
        return {
            "matching_factors": matching(use, measured * porosity**-exponent)[0],
            "porosity_exponent": round(exponent, 1),
        }

    def stoneley_fzi(use: np.ndarray) -> dict[str, Any]:
        index = excess[use] / points["DTST_E"][use]
        factors = fitting.fit_matching_factors(shares[use], index, fzi[use], 0.2 * float(np.median(fzi[use])))[0]
        return {"matching_factors": dict(zip(SOLIDS, factors, strict=True))}

    def by_rock_type(use: np.ndarray) -> dict[str, Any]:
        return {"rock_types": fit_to_plugs(plugs.rows(use)).model_dump(), "unit_fzi": []}

    def on_porosity(use: np.ndarray) -> dict[str, Any]:
        return {"porosity_line": fitting.fit_line(porosity[use], np.log10(measured[use]))}

    def by_nmr(use: np.ndarray) -> dict[str, Any]:
        total, size = (term[use] for term in nmr_terms(points, model))
        return {model: fitting.fit_power_law(total, size, measured[use])} | on_porosity(use)

    fits = {"stoneley": stoneley, "stoneley-fzi": stoneley_fzi, "flow-units": by_rock_type, "porosity": on_porosity}
    return fits.get(model, by_nmr)


def _averaged(state: State, plugs: LogTable, model: str) -> tuple[State, LogTable]:
    """With repeats as one point, and without those that `model` cannot use."""
    depth, measured = fitting.average_repeats(plugs.depth, plugs["CORE_PERM"])
    porosity = fitting.average_repeats(plugs.depth, plugs["CORE_POROSITY"])[1]
    points = _at(state, depth)
    usable = (plug_porosity(points) > 0) & (points["PHIT"] < 1)
    if model.startswith("stoneley"):
        usable &= np.isfinite(points["DTST"] + points["DTST_E"] + solid_shares(points)["calcite"])
    points = _at(state, depth[usable])
    return points, plug_table(points, porosity[usable], measured[usable])


def _with(options: Permeability, fitted: dict[str, Any]) -> Permeability:
    types = {"rock_types": RockTypes.model_validate(fitted["rock_types"])} if "rock_types" in fitted else {}
    return options.changed(**fitted | types)


def _calibrate_permeability(state: State, core: LogTable, result: Calibration, where: str) -> None:
    options = state.settings.permeability
    model: str = options.model or ("stoneley" if "DTST_E" in state else "flow-units")
    if not ("PERMEABILITY" in core or "MOBILITY" in core) or model == "timur" or "PHIT" not in state:
        return
    every = usable_plugs(state, core, where)
    points, plugs = _averaged(state, every, model)
    if len(plugs.depth) < FEWEST_POINTS:
        state.notes.warn(f"In {where}, {len(plugs.depth)} permeability points are usable, too few to fit.")
        return
    if options.rock_types_file:  # the field's fit stands, and this core only judges it
        error = np.sqrt(np.mean(np.log10(matrix_permeability(points, options, model) / plugs["CORE_PERM"]) ** 2))
        result.report["permeability_by_rock_types_file"] = _rounded({"points": len(plugs.depth), "rms_log10": error})
        return
    of_nmr = [name for name in NMR_MODELS if np.isfinite(np.prod(nmr_terms(points, name), axis=0)).sum() >= _FEWEST_NMR]
    fitted: dict[str, Any] = {}
    reports = {}
    # The plain regression is what any model has to beat.
    for name in dict.fromkeys((model if model not in NMR_MODELS else "porosity", "porosity", *of_nmr)):
        parameters, report = _judged(
            plugs["CORE_PERM"],
            _permeability_fit(name, points, plugs),
            lambda own, name=name: matrix_permeability(points, _with(options, own), name),  # type: ignore[misc]
            logarithmic=True,
        )
        fitted |= parameters
        reports[name] = result.report[f"permeability_by_{name.replace('-', '_')}"] = report
    if options.model is None:
        model = min(reports, key=lambda name: reports[name].get("left_out_rms_log10", np.inf))
        errors = ", ".join(f"{name} {one.get('left_out_rms_log10', np.nan):.2f}" for name, one in reports.items())
        state.notes.assume(
            f"In {where}, PERM is by '{model}', which has the least rms error in log10 k on points left out: {errors} "
            "(permeability.model to change).",
            routine=True,
        )
    predicted = matrix_permeability(_at(state, every.depth), _with(options, fitted), model)
    if (known := predicted > 0).any():
        means = result.report["permeability_mean"] = _means(every["CORE_PERM"][known], predicted[known])
        fitted["mean_factor"] = means["factor"]
    result.fitted["permeability"] = fitted | {"model": model}


def _means(measured: np.ndarray, predicted: np.ndarray) -> dict[str, Any]:
    """A fit in logarithms gives the typical plug. Flow along a layer goes with the mean, which the best plugs make."""
    figures = {"core_md": measured.mean(), "fitted_md": predicted.mean(), "factor": measured.mean() / predicted.mean()}
    return {"points": len(measured)} | _rounded(figures)
