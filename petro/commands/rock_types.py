"""`petro rocktypes`: cored runs in, a file for `--rock-types` out."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from petro.core.errors import InputError, abridged
from petro.core.logs import Curve, LogTable
from petro.core.notes import Notes
from petro.io.formats.log_file import read_tables
from petro.io.results.folder import read_summary
from petro.io.results.rock_types import read_rock_types, rock_types_text
from petro.io.text.text import replace_text
from petro.models.fitting import FEWEST_POINTS, fit_line, left_out_predictions
from petro.models.rock_types import log_permeability, logged_r35, rock_type
from petro.settings.reading import Input
from petro.settings.rock_types import PREDICTORS, FieldFit
from petro.stages.core_porosity import follows_core
from petro.stages.rock_types import fit_to_plugs

_COLUMNS = ("CORE_POROSITY", "CORE_PERM", "ROCK_TYPE", *PREDICTORS)


def fit_field(folders: list[Path], output: Path, *, overwrite: bool, notes: Notes) -> list[str]:
    """It returns how well it did. A run that is given twice counts once, lest it be its own trial."""
    _check_output(output, overwrite=overwrite)
    runs = {folder.resolve(): folder for folder in folders}.values()
    cored = [plugs for folder in runs if (plugs := _plugs_of(folder, notes))]
    if not cored:
        raise InputError(f"{abridged(map(str, runs))}: no run has core to fit. {' '.join(notes.warnings)}")
    names = list(dict.fromkeys(one.well for one in cored))
    wells = np.concatenate([np.full(len(one.depth), names.index(one.well)) for one in cored])
    columns = {name: Curve(np.concatenate([one.get(name) for one in cored])) for name in _COLUMNS}
    if len(names) == 1:
        notes.warn("With one well, stretches of it were left out. Expect larger errors in another well.")
    fit, trial = fit_and_judge(LogTable(np.arange(len(wells), dtype=float), columns), wells, names)
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        replace_text(output, rock_types_text(fit, trial))
    except OSError as error:
        raise InputError(f"{output}: cannot write it ({error.strerror}). Choose another place.") from None
    return _told(fit, trial)


def _check_output(output: Path, *, overwrite: bool) -> None:
    if not output.exists():
        return
    try:
        read_rock_types(output)
    except InputError:
        raise InputError(f"{output}: that is there already, and is no file of rock types. Name a new file.") from None
    if not overwrite:
        raise InputError(f"{output}: it is there already. Add --overwrite to replace it.")


def _plugs_of(folder: Path, notes: Notes) -> LogTable | None:
    if not (summary := read_summary(folder)).get("files"):
        raise InputError(f"{folder}: this is no run's folder. Give one that `petro run --core` or `fmi run` wrote.")
    if not (folder / "plugs.csv").is_file():
        notes.warn(f"{folder} is left out, as it has no plugs.csv. Run it with a --core that has permeability.")
        return None
    plugs = read_tables(folder / "plugs.csv", Input(depth_unit="m"), Notes())[0]
    plugs = plugs.rows((plugs.get("CORE_PERM") > 0) & (plugs.get("POROSITY") > 0) & (plugs.get("ROCK_TYPE") > 0))
    plugs.well = str(summary.get("well") or folder)
    if len(plugs.depth) < FEWEST_POINTS:
        notes.warn(f"{folder} is left out, as it has fewer than {FEWEST_POINTS} usable plugs.")
    elif not follows_core(plugs["POROSITY"], plugs.get("CORE_POROSITY")):
        notes.warn(f"{folder} is left out, as its logs do not follow its core.")
    else:
        return plugs
    return None


def fit_and_judge(plugs: LogTable, wells: np.ndarray, names: list[str]) -> tuple[FieldFit, dict[str, Any]]:
    """Each well in turn is predicted by a fit to the others, the choice of logs included."""
    porosity, log_k = plugs["POROSITY"], np.log10(plugs["CORE_PERM"])
    logged = {name: plugs.get(name) for name in PREDICTORS}
    fits: dict[str, Any] = {
        "porosity": (lambda use: fit_line(porosity[use], log_k[use]), lambda line: np.polyval(line, porosity)),
        "flow-units": (
            lambda use: fit_to_plugs(plugs.rows(use), wells[use]),
            partial(log_permeability, readings=logged),
        ),
    }
    left_out = {name: left_out_predictions(len(wells), fit, use, wells) for name, (fit, use) in fits.items()}

    def errors(rows: np.ndarray) -> dict[str, float]:
        return {name: round(float(np.sqrt(np.mean((k - log_k)[rows] ** 2))), 4) for name, k in left_out.items()}

    every = np.arange(len(wells))
    overall, fitted = errors(every), {name: fit(every) for name, (fit, _) in fits.items()}
    model = min(overall, key=overall.__getitem__)
    types = rock_type(logged_r35(10 ** left_out[model], porosity))
    trial = {
        "plugs": len(wells),
        "left_out_rms_log10": overall,
        "wells": {name: errors(wells == number) for number, name in enumerate(names)},
        "left_out_type_is_right": round(float(np.mean(types == plugs["ROCK_TYPE"])), 3),
        "left_out_rank_correlation": round(_rank_correlation(-types, log_k), 3),
        "median_md_by_left_out_type": {
            f"{number:.0f}": float(f"{10 ** np.median(log_k[types == number]):.3g}") for number in np.unique(types)
        },
    }
    factor = np.mean(10**log_k) / np.mean(10 ** fits[model][1](fitted[model]))
    fit = {"model": model, "rock_types": fitted["flow-units"], "porosity_line": fitted["porosity"]}
    return FieldFit.model_validate(fit | {"mean_factor": factor}), trial


def _rank_correlation(first: np.ndarray, second: np.ndarray) -> float:
    from scipy.stats import spearmanr

    return float(spearmanr(first, second)[0]) if np.ptp(first) and np.ptp(second) else 0.0


def _told(fit: FieldFit, trial: dict[str, Any]) -> list[str]:
    errors = "{flow-units:.2f} by rock type, {porosity:.2f} by one line on porosity"
    medians = ", ".join(f"{number}: {md:g}" for number, md in trial["median_md_by_left_out_type"].items())
    used = f"the rock types, from {', '.join(fit.rock_types.predictors)}"
    return [
        f"{trial['plugs']} plugs. Error of log10 k where left out, rms: {errors.format(**trial['left_out_rms_log10'])}",
        *(f"  {name}: {errors.format(**own)}" for name, own in trial["wells"].items()),
        f"The predicted type is the plug's in {trial['left_out_type_is_right']:.0%}, and ranks with its permeability "
        f"at {trial['left_out_rank_correlation']:.2f}. Median mD of each: {medians}",
        f"PERM will be by {'the line, as the types do no better' if fit.model == 'porosity' else used}.",
    ]
