"""Saving a table, and reading it as each kind."""

from petro.core.notes import Notes
from petro.io.columns.kinds import PICKS
from petro.io.tables.core import read_core
from petro.io.tables.dips import dips_of
from petro.io.tables.survey import read_survey
from petro.io.tables.table import read_table
from petro.io.tables.tops import read_tops
from petro.settings.reading import Input


def saved(folder, text, encoding="utf-8", name="table.txt"):
    """Lines may be parted by ` / `."""
    (folder / name).write_bytes(f"{text.replace(' / ', chr(10))}\n".encode(encoding))
    return folder / name


def said(notes):
    return " ".join(notes.assumptions + notes.warnings)


def tops(path, notes=None, logs=None, **options):
    return read_tops(path, Input(**options), notes or Notes(), "m", logs)


def core(path, notes=None, logs=None, **options):
    return read_core(path, Input(**options), notes, "m", logs=logs)


def survey(path, notes=None, declination=0.0, **options):
    return read_survey(path, Input(**options), notes or Notes(), "m", declination)


def picks(path, notes=None, angles="true", types=None, **options):
    return dips_of(read_table(path, PICKS, Input(**options), notes or Notes()), "m", angles, types or {})
