"""`petro info`: what a file of logs, tops, core, survey or picks holds, and what would be made of it."""

from pathlib import Path

import numpy as np

from petro.core.errors import InputError, nearest_hint
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.resample import usual_step
from petro.core.units import METRES_PER, interval_text
from petro.io.columns.headings import parse_heading
from petro.io.columns.kinds import CORE, PICKS, SURVEY, TOPS
from petro.io.columns.mnemonics import ROLES, candidates, role_named
from petro.io.columns.roles import TABLE_KINDS, TableKind, choices_for, has_needs
from petro.io.formats.log_file import is_binary_log, read_tables
from petro.io.logs.nmr import from_t2_bins
from petro.io.logs.read import assign_roles, warn_of_empty_roles
from petro.io.tables.core import core_of
from petro.io.tables.dips import arcs_text, dips_of
from petro.io.tables.survey import survey_of_table
from petro.io.tables.table import Table, load_source, read_table
from petro.io.tables.tops import tops_of
from petro.io.text.cells import is_void
from petro.settings import Settings

_KINDS = (PICKS, SURVEY, CORE, TOPS)  # the least likely to fit by chance first
# Roles of logs that core, surveys or picks may have.
_ALSO_OF_TABLES = {"K", "RHOB", "CALI", "BS", "TVD", "DEVI", "PHI_NMR", "FFI", "BVI", "T2LM"}
_ROWS_SHOWN = 12
_FEWEST_OF_LOGS = 30  # rows; so many at even steps of under 0.2 m are not plugs
_LONGEST_TABLE = 2000  # rows; more are not read again, in search of other kinds

Shown = tuple[np.ndarray, dict[str, np.ndarray]]  # depths in metres, and other columns by their labels


def aligned(rows: list[tuple[str, ...]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _describe_logs(path: Path, tables: list[LogTable], settings: Settings, notes: Notes) -> list[str]:
    chosen = {role_named(role): name for role, name in settings.curves.items()}
    lines = []
    for table in tables:
        assigned = assign_roles(path, table, chosen, notes, settings.input.neutron_matrix)
        roles = {curve.description: key for key, curve in assigned.curves.items()}
        warn_of_empty_roles(path, table, assigned, notes)
        from_t2_bins(path.name, table, settings.nmr, notes)
        unit = table.depth_unit
        lines += [
            f"{path.name}: well {table.well or '(not named)'}",
            f"{len(table.depth):,} rows, {interval_text(table.depth[0], table.depth[-1], unit)}, "
            f"step {usual_step(table.depth) / METRES_PER[unit]:.5g} {unit}",
        ]
        rows: list[tuple[str, ...]] = [("curve", "unit", "values", "least", "greatest", "role")]
        for name, curve in table.curves.items():
            known = curve.values[np.isfinite(curve.values)]
            span = (f"{known.min():.6g}", f"{known.max():.6g}") if known.size else ("", "")
            role = f"{roles[name]} ({ROLES[roles[name]].meaning})" if name in roles else ""
            rows.append((name, curve.unit, str(known.size), *span, role))
        lines += aligned(rows)
    return lines


def describe_file(path: Path, settings: Settings, notes: Notes, kind: str | None = None) -> list[str]:
    """As a table of this `kind`; by default, of the kind that it looks like."""
    if kind and kind not in TABLE_KINDS:
        raise InputError(f"--as {kind}: that is not a kind of table. {nearest_hint(kind, TABLE_KINDS)}")
    logs, of_logs = [], Notes()
    if kind in (None, "logs"):
        try:
            logs = read_tables(path, settings.input, of_logs)
        except InputError:
            if kind or not (kinds := _table_kinds(path, settings)):
                raise
        else:
            kinds = ["logs"] if kind else _likely_kinds(path, logs, settings)
    else:
        kinds = [str(kind)]
    if kinds[1:]:
        notes.assume(f"{path.name} is shown as {kinds[0]}; it could also be read with --as {' or '.join(kinds[1:])}.")
    if kinds[0] != "logs":
        return _describe_table(read_table(path, next(k for k in _KINDS if k.name == kinds[0]), settings.input, notes))
    notes.assumptions += of_logs.assumptions
    notes.warnings += of_logs.warnings
    return _describe_logs(path, logs, settings, notes)


def _likely_kinds(path: Path, logs: list[LogTable], settings: Settings) -> list[str]:
    """Of a file that can be read as logs, the likeliest first."""
    roles = {key for table in logs for key, role in ROLES.items() if candidates(table, role)}
    has_logs, steps = bool(roles - _ALSO_OF_TABLES or settings.curves), np.diff(logs[0].depth)
    if has_logs and (len(steps) > _LONGEST_TABLE or is_binary_log(path)):
        return ["logs"]
    kinds = _table_kinds(path, settings)
    is_sampled_as_logs = len(steps) > _FEWEST_OF_LOGS and np.ptp(steps) < 0.01 * steps.mean() < 0.002
    if has_logs or not kinds or (is_sampled_as_logs and kinds[0] in ("core", "tops")):
        return ["logs", *kinds]
    return kinds


def _table_kinds(path: Path, settings: Settings) -> list[str]:
    kinds = [kind.name for kind in _KINDS if _looks_like(path, kind, settings)]
    return [kind for kind in kinds if kind != "tops" or kinds == ["tops"]]  # any depth beside a name fits tops


def _looks_like(path: Path, kind: TableKind, settings: Settings) -> bool:
    try:
        source = load_source(path, kind, settings.input, Notes())
    except InputError:
        return False
    if any("petrel well tops" in line.lower() for line in source.preamble.lines):  # which have a dip and azimuth too
        return kind is TOPS
    if kind is TOPS and not any(source.headings):
        return any(map(source.rows.is_text, range(len(source.headings))))
    filled = [text for at, text in enumerate(source.headings) if not all(map(is_void, source.rows.texts(at)))]
    has_tops = kind is TOPS and any("top" in parse_heading(text).named for text in filled)  # then names are not needed
    return has_needs(kind, filled, choices_for(kind, settings.input.columns), typical=not has_tops)


def _describe_table(table: Table) -> list[str]:
    kind = table.matching.kind
    depths, columns = {TOPS: _tops, CORE: _core, SURVEY: _survey, PICKS: _picks}[kind](table)
    unit, count = table.depth_unit, len(depths)
    span = f", {interval_text(depths[0], depths[-1], unit)}" if count else ""
    roles = {one.column: role for role, one in table.matching.taken.items()}
    listed = [(table.matching.label(at), roles.get(at, "not used")) for at in range(len(table.source.headings))]
    columns = {f"depth ({unit})": depths / METRES_PER[unit]} | columns
    shown = range(count) if count <= _ROWS_SHOWN else [*range(_ROWS_SHOWN - 1), count - 1]
    rows = [tuple(_cell(values[row]) for values in columns.values()) for row in shown]
    if count > _ROWS_SHOWN:
        rows.insert(-1, ("...",) * len(columns))
    return [
        f"{table.path.name}: {kind.name} of well {table.well or '(not named)'}",
        f"{count:,} rows{span}",
        *aligned([("column", "role"), *listed]),
        "As read:",
        *aligned([tuple(columns), *rows]),
    ]


def _cell(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:.7g}" if np.isfinite(value) else ""


def _tops(table: Table) -> Shown:
    names, tops, bottoms = (np.array(values) for values in zip(*tops_of(table, None), strict=True))
    return tops, {"bottom": bottoms / METRES_PER[table.depth_unit], "name": names}


def _core(table: Table) -> Shown:
    core = core_of(table, None)
    labels = {name: name.lower() + f" ({one.unit})" * bool(one.unit) for name, one in core.curves.items()}
    return core.depth, {label: core[name] for name, label in labels.items()}


def _survey(table: Table) -> Shown:
    survey = survey_of_table(table, None)
    return survey.depth, {"deviation (deg)": survey.deviation, "azimuth (deg)": survey.azimuth}


def _picks(table: Table) -> Shown:
    """What only `fmi run` is told, with --dips and picks.types, is left open."""
    is_said = "true_dip" in table or "apparent_dip" in table or "dip" not in table
    if not is_said:
        table.notes.assume(f"{table.path.name} does not say whether its dips are true or apparent: a run needs --dips.")
    dips = dips_of(table, None, None if is_said else "true", None)
    columns = {"type": dips.type, "class": dips.class_name}
    for frame, pair in (("true " * is_said, dips.true), ("apparent ", dips.apparent)):
        if np.isfinite(pair).any():
            columns |= {f"{frame}dip": pair[:, 0], f"{frame}azimuth": pair[:, 1]}
    if any(dips.arcs):
        columns["shows at"] = np.array([arcs_text(arcs) for arcs in dips.arcs])
    return dips.depth, columns
