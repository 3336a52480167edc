"""The examples that a reviewed well gives to `fmi learn`."""

import numpy as np

from fmi.editing.edited_pass import edits_of, signed_intervals
from fmi.io.edits import Paint, Relabel, span_of
from fmi.learning.classifier import EXAMPLE
from fmi.pipeline.findings import Findings
from fmi.pipeline.tasks import block_examples


def examples_of(analysis: Findings) -> np.ndarray:
    """The pieces that were relabelled or painted, or lie where a sign-off still holds."""
    first, edits, signed = analysis.first_pass, edits_of(analysis), signed_intervals(analysis)
    taught = signed + [span_of(one) for one in edits if isinstance(one, Relabel | Paint)]
    rows = first.grid.row_at(np.reshape(taught, (-1, 2)))
    found = [
        block_examples(first.label_task(block, analysis.rules), first.intermediates.rows_of(block), signed)
        for block in first.layout
        if ((rows[:, 0] <= block.interior_stop) & (rows[:, 1] >= block.interior_start - 1)).any()
    ]
    return np.concatenate([np.empty(0, EXAMPLE), *found])
