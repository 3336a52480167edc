"""Porosity, bound and free fluid, mean T2 and vug porosity from the bins of a T2 distribution."""

import numpy as np

from petro.core.errors import InputError
from petro.core.logs import Curve, LogTable
from petro.core.notes import Notes
from petro.io.columns.mnemonics import ROLES, in_role_unit
from petro.io.columns.t2_bins import bin_names, stated_time
from petro.settings.nmr import Nmr

_ENDS_IN_HEADER = (("T2_MIN", "T2_MAX"), ("T2MIN", "T2MAX"), ("T2MN", "T2MX"))
_ALWAYS = 0.99  # of the depths, at which cumulative bins never fall


def from_t2_bins(file_name: str, raw: LogTable, options: Nmr, notes: Notes) -> dict[str, Curve]:
    """Nothing where the table has no bins."""
    names = bin_names({name: curve.description for name, curve in raw.curves.items()}, options.bins)
    if not names or not np.isfinite(sum(raw[name] for name in names)).any():
        return {}
    label = f"{file_name}: {names[0]} to {names[-1]}"
    if (bins := _porosities(raw, names, label, notes)) is None:
        notes.warn(f"{label} seem to be T2 bins, but were not used: their sum is no porosity.")
        return {}
    total = bins.sum(axis=1)
    values = {"PHI_NMR": total}
    if (times := _times(raw, names, options, label, notes)) is not None:
        bound = bins @ (times < options.bound_cutoff_ms)
        mean = np.exp(bins.clip(0) @ np.log(times) / np.where(total > 0, bins.clip(0).sum(axis=1), np.nan))
        values |= {"BVI": bound, "FFI": total - bound, "T2LM": mean}
        if times[-1] > options.vug_cutoff_ms:
            values["PHI_VUG_NMR"] = (bins @ (times > options.vug_cutoff_ms)).clip(0)
        else:
            notes.warn(f"{label} end below nmr.vug_cutoff_ms, so there is no PHI_VUG_NMR.")
    return {name: Curve(one, "ms" if name == "T2LM" else "v/v", "T2 bins") for name, one in values.items()}


def _porosities(raw: LogTable, names: list[str], label: str, notes: Notes) -> np.ndarray | None:
    """(depths, bins), as fractions."""
    bins = np.column_stack([raw[name] for name in names])
    steps = np.diff(bins[np.isfinite(bins).all(axis=1)])
    says_so = "cumul" in raw.curves[names[-1]].description.lower()
    if says_so or (steps.any() and np.mean((steps >= 0).all(axis=1)) >= _ALWAYS):
        tell = notes.assume if says_so else notes.warn
        tell(f"{label} are taken as cumulative, as {'described' if says_so else 'they never fall from bin to bin'}.")
        bins = np.diff(bins, prepend=0)
    total = bins.sum(axis=1)
    fractions = in_role_unit(Curve(total, raw.curves[names[0]].unit), ROLES["PHI_NMR"], label, notes)
    if fractions is None or not np.nanmax(total) > 0:
        return None
    return np.asarray(bins * np.nanmax(fractions) / np.nanmax(total))


def _times(raw: LogTable, names: list[str], options: Nmr, label: str, notes: Notes) -> np.ndarray | None:
    stated = [time for name in names if (time := stated_time(name, raw.curves[name].description))]
    times = options.bin_times_ms or (stated if len(stated) == len(names) else _ends_in_header(raw))
    if len(times) == 2 and times[0] > 0:
        times = np.geomspace(times[0], times[1], len(names)).tolist()
    if len(times) == len(names) and times[0] > 0 and (np.diff(times) > 0).all():
        notes.assume(
            f"{label} are T2 bins from {times[0]:g} to {times[-1]:g} ms; water is bound below "
            f"{options.bound_cutoff_ms:g} ms, and vugs lie above {options.vug_cutoff_ms:g} (the keys of nmr to change)."
        )
        return np.array(times)
    if options.bin_times_ms:
        raise InputError(f"{label}: nmr.bin_times_ms needs {len(names)} rising times, or the first and the last.")
    notes.warn(f"{label} are T2 bins with no times, so there is no PHI_VUG_NMR. Give --set nmr.bin_times_ms=0.3,3000.")
    return None


def _ends_in_header(raw: LogTable) -> list[float]:
    for keys in _ENDS_IN_HEADER:
        try:
            ends = [raw.parameters[key] for key in keys]
            return [float(end.value) * {"s": 1000, "us": 0.001}.get(end.unit.lower(), 1) for end in ends]
        except (KeyError, ValueError):
            continue
    return []
