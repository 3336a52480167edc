"""Logs from one or more files, as one table of recognised curves in the program's units."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from petro.core.errors import InputError, abridged, nearest_hint
from petro.core.logs import Curve, LogTable
from petro.core.notes import Notes
from petro.core.paths import AnyPaths, path_list
from petro.core.resample import interpolate, to_log_resolution, usual_step
from petro.core.units import METRES_PER, depth_text, interval_text, length_unit
from petro.io.columns.mnemonics import (
    ROLES,
    as_role,
    candidates,
    in_role_unit,
    is_of_another_quantity,
    plain_unit,
    role_named,
    unclaimed_like,
)
from petro.io.columns.neutron import stated_matrix
from petro.io.formats.log_file import read_tables
from petro.io.logs.header import header_bit_size
from petro.io.logs.nmr import from_t2_bins
from petro.io.results.folder import refuse_half_replaced
from petro.settings import Settings
from petro.settings.reading import Input

_MAY_BE_CONSTANT = ("CALI", "BS", "DRHO", "TVD")
_HIGHEST = {
    "PHI_MAT": 1, "PHI_VUG": 1, "PHI_FRAC": 1, "SW": 1, "PERM": 1e12, "PERM_FRAC": 1e12, "P32": 1e4, "APERTURE": 1e4,
    "DEVI": 180,
}  # fmt: skip
OUT_OF_RANGE = "OUT_OF_RANGE"  # a curve of the table: 1 where an impossible reading was dropped
WIDEST_CALIPER = "CALI_MAX"  # another: the widest of the calipers, where a file has several
DOLOMITE_NEUTRON = "NPHI_DOL"  # and the neutron log on the dolomite scale, where a file has that


def read_logs(
    paths: AnyPaths,
    settings: Settings | None = None,
    notes: Notes | None = None,
    *,
    likely_unit: str | None = None,
) -> LogTable:
    """Read the log files of one well, and merge them into one table.

    Parameters
    ----------
    paths : path or sequence of paths
        LAS, delimited text or DLIS. Where several have a curve, the earlier is used and the later fill its gaps.
    settings : Settings, optional
        Its sections `input` and `curves` settle what the files leave open.
    notes : Notes, optional
        Receives the guesses and warnings.
    likely_unit : {"m", "ft"}, optional
        The depth unit to assume where neither a file, its step nor the settings tell.

    Returns
    -------
    LogTable
        The recognised logs, named by role (`GR`, `RHOB`, `NPHI`, ...) and converted: depths and hole sizes to metres,
        density to g/cm3, slowness to us/ft and porosity to a fraction. The depths are those of the first file with a
        density log, extended by the others where they reach further.

    Raises
    ------
    InputError
        If a file cannot be read, or none holds a usable log.
    """
    settings, notes = settings or Settings(), notes or Notes()
    files = path_list(paths)
    chosen = {role_named(role): name for role, name in settings.curves.items()}
    raw = [(path, table) for path in files for table in read_tables(path, settings.input, notes, likely_unit)]
    names = [name for _, table in raw for name in table.curves]
    for role, name in chosen.items():
        if name.upper().removesuffix(":1") not in map(str.upper, names):
            raise InputError(f"--curve {role}={name}: no such curve in {_listed(files)}. {nearest_hint(name, names)}")
    matrix = settings.input.neutron_matrix
    tables = [assign_roles(path, found, chosen, notes, matrix) for path, found in raw]
    binned = [from_t2_bins(path.name, found, settings.nmr, notes) for path, found in raw]
    if settings.nmr.bins and not any(binned):
        raise InputError(f"nmr.bins: no numbered curves of {_listed(files)} begin with {settings.nmr.bins}. Check it.")
    for table, of_bins in zip(tables, binned, strict=True):
        table.curves = of_bins | table.curves
    if not (tables := [table for table in tables if table.curves]):
        if names and not any(np.isfinite(table[name]).any() for _, table in raw for name in table.curves):
            raise InputError(f"{_listed(files)}: every value is null. Export the logs again.")
        raise InputError(
            f"{_listed(files)}: no usable log among {abridged(names)}. "
            f"Name them with --curve ROLE=NAME; the roles are {', '.join(ROLES)}."
        )
    if len(wells := {table.well.upper(): table.well for table in tables if table.well}) > 1:
        notes.warn(f"The log files name different wells: {abridged(wells.values())}.")
    merged = _merge(tables)
    for path, found in raw:
        warn_of_empty_roles(path, found, merged, notes)
    return merged


def warn_of_empty_roles(path: Path, raw: LogTable, assigned: LogTable, notes: Notes) -> None:
    used = {curve.description for curve in assigned.curves.values()}
    for key in (key for key in ROLES if key not in assigned):
        if names := [name for name in unclaimed_like(raw, key) if name not in used]:
            notes.warn(
                f"{path.name}: no curve is known as the {ROLES[key].meaning}, but {abridged(names)} could be. To use "
                f"one, give --curve {key}={names[-1]}."
            )


def _is_constant(values: np.ndarray) -> bool:
    return len(values) > 10 and not np.nanmax(values, initial=-np.inf) > np.nanmin(values, initial=np.inf)


def _listed(paths: Sequence[Path]) -> str:
    return ", ".join(map(str, paths))


def assign_roles(
    path: Path, raw: LogTable, chosen: Mapping[str, str], notes: Notes, neutron_matrix: str | None = None
) -> LogTable:
    """The curves of `raw` that have a role, converted. Each one's description is its name in the file."""
    table = LogTable(raw.depth, {}, raw.depth_unit, raw.well, raw.parameters)
    dropped = np.zeros(len(raw.depth), bool)
    for key, role in ROLES.items():
        if key in chosen:
            names = [name for name in raw.curves if name.upper() == chosen[key].upper().removesuffix(":1")]
        else:
            names = candidates(raw, role)
        for name in names:
            label = f"{path.name}: {name}"
            has_values = np.isfinite(raw[name]).any()
            values = as_role(raw, name, key, label, notes, neutron_matrix) if has_values else None
            if values is None:
                if key in chosen:
                    raise InputError(f"{path}: {name} does not hold {role.meaning} in any known unit. Check --curve.")
                unit = raw.curves[name].unit
                cause = f"{unit} is not a unit of {role.meaning}" if is_of_another_quantity(unit, role) else ""
                notes.warn(f"{label} was not used: {cause or f'its values are not {role.meaning} in any known unit'}.")
                continue
            if key not in _MAY_BE_CONSTANT and _is_constant(values):
                notes.warn(f"{label} is constant, so it may not be a measurement.")
            if others := [other for other in names if other != name]:
                rest = "and washouts are also taken from" if key == "CALI" else "not"
                notes.assume(
                    f"{label} is the {role.meaning}, {rest} {abridged(others)} (--curve {key}=NAME to change)."
                )
            impossible = (values < role.valid[0]) | (values > role.valid[1])
            if impossible.any():
                notes.warn(f"{label} has {impossible.sum()} impossible readings; they count as no value.")
            dropped |= impossible
            table.curves[key] = Curve(np.where(impossible, np.nan, values), role.unit, name)
            if key == "CALI" and others:
                table.curves[WIDEST_CALIPER] = _widest(raw, names)
            if key == "NPHI":
                table.curves |= _on_dolomite_scale(raw, name, neutron_matrix)
            break
    if table.curves and "BS" not in table and (size := header_bit_size(path.name, raw.parameters, notes)):
        table.curves["BS"] = Curve(np.full(len(raw.depth), size), "m", "BS")
    if dropped.any():
        table.curves[OUT_OF_RANGE] = Curve(dropped.astype(float))
    return table


def _widest(raw: LogTable, names: Sequence[str]) -> Curve:
    """An arm sees only the cave that it runs in."""
    calipers = np.array([one for name in names if (one := as_role(raw, name, "CALI", name, Notes())) is not None])
    return Curve(np.fmax.reduce(np.where(calipers > ROLES["CALI"].valid[1], np.nan, calipers)), "m", ", ".join(names))


def _on_dolomite_scale(raw: LogTable, used: str, matrix: str | None) -> dict[str, Curve]:
    names = [name for name in candidates(raw, ROLES["NPHI"]) if stated_matrix(name, raw)[0] == "dolomite"]
    for name in [used] if matrix == "dolomite" else [name for name in names if name != used or not matrix]:
        if (values := in_role_unit(raw.curves[name], ROLES["NPHI"], name, Notes())) is not None:
            return {DOLOMITE_NEUTRON: Curve(values, "v/v", name)}
    return {}


def _merge(tables: list[LogTable]) -> LogTable:
    base = next((table for table in tables if "RHOB" in table), tables[0])
    depth, step = base.depth, usual_step(base.depth)
    for table in tables:
        own = table.depth
        if 0 < usual_step(own) < step / 2:  # a fast channel must not set the sampling
            own = base.depth[0] + step * np.arange(
                np.ceil((own[0] - base.depth[0]) / step), (own[-1] - base.depth[0]) / step
            )
        depth = np.concatenate([own[own < depth[0] - step / 2], depth, own[own > depth[-1] + step / 2]])
    merged = LogTable(depth, {}, base.depth_unit, next((table.well for table in tables if table.well), ""))
    for table in tables:
        merged.parameters = table.parameters | merged.parameters
        for name, curve in table.curves.items():
            if 0 < usual_step(table.depth) < step / 2:  # averaged, as picking single samples would alias it
                values = to_log_resolution(table.depth, curve.values, depth, resolution=step)
            else:
                values = interpolate(table.depth, curve.values, depth)
            earlier = merged.curves.get(name, curve)
            values = np.where(np.isfinite(merged.get(name)), merged.get(name), values)
            merged.curves[name] = Curve(values, earlier.unit, earlier.description)
    return merged


def read_results(path: Path, options: Input, notes: Notes, likely_unit: str | None = None) -> LogTable:
    """Curves that a run wrote, with names in capitals and TVD in metres."""
    refuse_half_replaced(path.parent)
    table = read_tables(path, options, notes, likely_unit)[0]
    table.curves = {name.upper(): curve for name, curve in table.curves.items()}
    if "TVD" in table:
        curve = table.curves["TVD"]
        metres = curve.values * METRES_PER[length_unit(curve.unit) or table.depth_unit]
        table.curves["TVD"] = Curve(metres, "m", curve.description)
    return table


def read_image_curves(path: Path, options: Input, notes: Notes, likely_unit: str | None = None) -> LogTable:
    """The curves that `fmi run` wrote."""
    table = read_results(path, options, notes, likely_unit)
    for name in ("PHI_VUG", "PHI_FRAC"):
        if name not in table:
            raise InputError(f"{path}: no {name} curve. Give the image_curves.las that `fmi run` wrote.")
        if ((table[name] < 0) | (table[name] > 1)).any():
            raise InputError(f"{path}: {name} has values outside 0 to 1. Give porosities as fractions.")
    return table


def read_image_curves_for(
    logs: LogTable, log_files: Sequence[Path], path: Path, settings: Settings, notes: Notes
) -> LogTable:
    """Image curves that are to be merged with `logs`, and so must overlap them."""
    image = read_image_curves(path, settings.input, notes, logs.depth_unit)
    top, bottom = settings.merge.shift.to_logs(image.depth[[0, -1]])
    require_overlap(logs, top, bottom, log_files)
    return image


def read_porosity(path: Path, options: Input, notes: Notes) -> LogTable:
    """The curves that `petro run` wrote, with lengths in metres and fractions as fractions."""
    table = read_results(path, options, notes)
    if "PHIT" in table and not {"PHI_MAT", "PHI_VUG", "PHI_FRAC"} & {*table.curves}:
        notes.warn(f"{path.name} has only PHIT, from a run with no image or sonic log, so all pores count as matrix.")
        table.curves |= {"PHI_MAT": table.curves["PHIT"], "PHI_VUG": Curve(0 * table.depth)}
    for name in ("PHI_MAT", "PHI_VUG"):
        if name not in table:
            raise InputError(f"{path}: no {name} among {abridged(table.curves)}. Give the porosity.las of a run.")
    for name, highest in _HIGHEST.items():
        if name in table and highest == 1 and plain_unit(table.curves[name].unit) == "%":
            table.curves[name] = Curve(table[name] / 100, "v/v", table.curves[name].description)
            notes.assume(f"{path.name}: {name} is labelled percent, and is read so.")
        if (bad := np.flatnonzero((table.get(name) < 0) | (table.get(name) > highest))).size:
            raise InputError(
                f"{path}: {name} is {table[name][bad[0]]:g} at {depth_text(table.depth[bad[0]], table.depth_unit)}, "
                f"outside 0 to {highest:g}. Correct it, or make it null."
            )
    return table


def require_overlap(logs: LogTable, top: float, bottom: float, log_files: Sequence[Path]) -> None:
    if not ((logs.depth >= top - usual_step(logs.depth)) & (logs.depth <= bottom + usual_step(logs.depth))).any():
        raise InputError(
            f"{_listed(log_files)}: the logs ({interval_text(logs.depth[0], logs.depth[-1], logs.depth_unit)}) do not "
            f"overlap the image ({interval_text(top, bottom, logs.depth_unit)}). Check that they are of one well, "
            "and the depth units (--depth-unit)."
        )
