"""`fmi learn`: reviewed runs in, a file for `fmi run --learned` out."""

from pathlib import Path

import numpy as np

from fmi.commands.review import reopen
from fmi.commands.run import analyse_files
from fmi.editing.edited_pass import void_sign_offs
from fmi.editing.examples import examples_of
from fmi.io.edits import FILE_NAME
from fmi.io.learned import is_learned, learned_text
from fmi.learning.teaching import teach, told
from fmi.pipeline.cache import open_cache
from fmi.review.session import run_summary
from petro.core.errors import InputError
from petro.core.notes import Notes, Progress
from petro.io.text.text import replace_text


def learn_from(
    folders: list[Path], output: Path, *, overwrite: bool, jobs: int, progress: Progress
) -> tuple[str, Notes]:
    """It returns how well it did. A run that is given twice counts once, lest it be its own trial."""
    _check_output(output, overwrite=overwrite)
    notes, runs = Notes(), list({folder.resolve(): folder for folder in folders}.values())
    examples, kinds = zip(*(_examples(folder, notes, jobs, progress) for folder in runs), strict=True)
    progress("Learning", 0, 1)
    forests, trial = teach(np.concatenate(examples))
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        replace_text(output, learned_text(forests, trial, [run.as_posix() for run in runs], sorted(set(kinds))))
    except OSError as error:
        raise InputError(f"{output}: cannot write it ({error.strerror}). Choose another place.") from None
    return told(trial), notes


def _check_output(output: Path, *, overwrite: bool) -> None:
    if output.exists() and not (output.is_file() and is_learned(output)):
        raise InputError(f"{output}: that is there already, and `fmi learn` did not write it. Name a new file.")
    if output.exists() and not overwrite:
        raise InputError(f"{output}: it is there already. Add --overwrite to replace it.")


def _examples(folder: Path, notes: Notes, jobs: int, progress: Progress) -> tuple[np.ndarray, str]:
    """And the kind of its image. The run's own edits.json comes before one that it was given."""
    files, settings = reopen(folder, run_summary(folder), notes)
    if (own := (folder / FILE_NAME).absolute()).exists():
        settings = settings.changed(picks=settings.picks.changed(edits_file=own))
    if not settings.picks.edits_file:
        raise InputError(f"{folder}: it has no edits to learn from. Correct it with `fmi review`, and sign off.")
    with open_cache(folder, None) as results:
        analysis = analyse_files(files, settings, Notes(), results, jobs=jobs, progress=progress).analysis
    if void := len(void_sign_offs(analysis)):
        notes.warn(f"{folder}: {void} sign-offs no longer hold, and teach nothing.")
    return examples_of(analysis), analysis.image.kind
