"""Learning from reviewed wells."""

import numpy as np

from fmi.engine.analysis import Analysis
from fmi.engine.editing import edits_of, signed_intervals
from fmi.engine.tasks import block_examples
from fmi.io.edits import Paint, Relabel, span_of
from fmi.learning.forest import Forest
from fmi.learning.lessons import EXAMPLE, FEWEST, Trial, learn
from petro.core.errors import InputError


def examples_of(analysis: Analysis) -> np.ndarray:
    """The pieces that were relabelled or painted, or lie where a sign-off still holds."""
    first, edits, signed = analysis.first_pass, edits_of(analysis), signed_intervals(analysis)
    taught = signed + [span_of(one) for one in edits if isinstance(one, Relabel | Paint)]
    rows = first.grid.row_at(np.reshape(taught, (-1, 2)))
    found = [
        block_examples(first.label_task(block, analysis.rules), first.kept.rows_of(block), signed)
        for block in first.layout
        if ((rows[:, 0] <= block.core_stop) & (rows[:, 1] >= block.core_start - 1)).any()
    ]
    return np.concatenate([np.empty(0, EXAMPLE), *found])


def teach(examples: np.ndarray) -> tuple[list[Forest], Trial]:
    """It refuses what is no better than the default."""
    forests, trial = learn(examples)
    if forests:
        return forests, trial
    if trial.corrected < FEWEST:
        why = f"only {trial.corrected} vugs, traces or dark spots were corrected. Correct ten or more, and sign off"
    elif trial.pieces - trial.corrected < FEWEST:
        why = "nothing shows what is to be kept. Sign off the intervals that you have corrected"
    else:
        why = f"it is not clearly better. {told(trial)} Correct more of one kind, and leave none in what you sign off"
    raise InputError(f"Nothing was learned, as {why}.")


def told(trial: Trial) -> str:
    default = 1 - trial.corrected / trial.pieces
    own = default + (trial.mended - trial.spoiled) / trial.pieces
    return (
        f"On parts left out it agrees with you on {own:.0%} of {trial.pieces} features, and the default on "
        f"{default:.0%}: it makes {trial.mended} of your {trial.corrected} corrections, and wrongly changes "
        f"{trial.spoiled}."
    )
