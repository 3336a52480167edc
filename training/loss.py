"""What training minimises: cross-entropy, Dice loss, and the disagreement between two files of one wall."""

from functools import cache

import torch
from torch import Tensor
from torch.nn import functional

from fmi.segmentation.classes import PixelClass
from training.canvas import UNSURE

_GAP_WEIGHT = 0.25  # it should carry a trace or a breakout across a gap, but not at the cost of what it can see
# By `PixelClass`. Otherwise the few wide patches of damage would drown what there is to learn from thin traces.
_PIXEL_WEIGHTS = torch.tensor([1, 1.8, 2, 2, 0.8, 2.2, 1.5, 0.4])
_OVERLAP_WEIGHTS = torch.tensor([0, 0.12, 0.12, 0.02, 0.02, 0.03, 0.01, 0.01])  # against the cross-entropy
_CONTEXT_WEIGHT = 1.5
_CONSISTENCY_WEIGHT = 0.4  # as much as the cross-entropy of the two twins in the batch
_FEW_PIXELS = 200  # so that a class which a batch lacks is not trained away
_CROWDED = 0.03  # of a wall; a class that covers more counts as this much, or a few sponges would decide the overlap
TWIN_SHIFT = 10, 12  # rows and columns: even, so that cells match, but off the coarser levels' strides


def log_probabilities(fine: Tensor, context: Tensor) -> Tensor:
    """At the first pixel of every 2 by 2 cell, which is all that the network gives while it trains."""
    raised = _fourfold(context.shape[2]).T @ context.float().contiguous() @ _fourfold(context.shape[3])
    return functional.log_softmax(fine.float().contiguous() + raised, dim=1)


@cache
def _fourfold(count: int) -> Tensor:
    """Linear interpolation as a matrix, whose gradient is quicker than that of `interpolate`."""
    return functional.interpolate(torch.eye(count)[None], scale_factor=4.0, mode="linear")[0]


def targets(truth: Tensor, gaps: Tensor) -> tuple[Tensor, Tensor]:
    """For those pixels, their weight, and that weight under their true class."""
    truth, gaps = truth[:, None, ::2, ::2], gaps[:, None, ::2, ::2].float()
    weight = (truth != UNSURE) * (1 - (1 - _GAP_WEIGHT) * gaps)
    return weight, (truth == torch.arange(len(PixelClass), dtype=torch.uint8)[:, None, None]) * weight


def loss_of(fine: Tensor, context: Tensor, truth: Tensor, gaps: Tensor) -> Tensor:
    """Of a batch whose first two walls are twins, the second moved down and round by `TWIN_SHIFT`."""
    logarithms, (weight, wanted) = log_probabilities(fine, context), targets(truth, gaps)
    true_class = truth[:, None, ::2, ::2].long().clamp(max=len(PixelClass) - 1)
    of_truth = logarithms.gather(1, true_class)
    entropy = -(_PIXEL_WEIGHTS[true_class] * weight * of_truth).sum() / weight.sum()
    dice = _dice(logarithms.exp(), weight, wanted)
    holds = (functional.avg_pool2d(wanted, 4) > 0).float()
    by_cell = functional.binary_cross_entropy_with_logits(context.float(), holds, holds.amax(dim=1, keepdim=True))
    return entropy + dice + _CONTEXT_WEIGHT * by_cell + _CONSISTENCY_WEIGHT * _disagreement(*logarithms[:2])


def _dice(probabilities: Tensor, weight: Tensor, wanted: Tensor) -> Tensor:
    shared, true = (probabilities * wanted).sum(dim=(2, 3)), wanted.sum(dim=(2, 3))  # by wall and class
    found = (probabilities.flatten(2) @ weight.flatten(1)[..., None])[..., 0]
    crowding = (true / (_CROWDED * weight[0].numel())).clamp(min=1)
    shared, total = (shared / crowding).sum(dim=0), ((found + true) / crowding).sum(dim=0)
    return (_OVERLAP_WEIGHTS * (1 - (2 * shared + _FEW_PIXELS) / (total + _FEW_PIXELS))).sum()


def _disagreement(first: Tensor, twin: Tensor) -> Tensor:
    """The symmetric Kullback-Leibler divergence."""
    down, aside = (shift // 2 for shift in TWIN_SHIFT)
    first, twin = first[:, :-down, :-aside], twin[:, down:, aside:]
    return ((first.exp() - twin.exp()) * (first - twin)).sum(dim=0).mean()
