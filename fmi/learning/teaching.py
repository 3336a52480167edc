"""Learning from examples, and telling the user how well that went."""

import numpy as np

from fmi.learning.classifier import FEWEST, Trial, learn
from fmi.learning.forest import Forest
from petro.core.errors import InputError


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
