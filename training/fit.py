"""The training loop."""

import time
from collections import deque
from collections.abc import Callable, Iterator

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from fmi.network.inputs import channels
from fmi.network.names import Name
from training.canvas import UNSURE
from training.model import Namer
from training.walls import ROWS, random_wall

WORKERS = 2
COLUMNS = 160, 224, 256, 320, 352, 352, 352, 448  # of each batch in turn
_CUTS = (4, 192), (3, 288), (3, 288)  # walls and rows of each batch in turn. One wall is new, as making it is slow
_KEPT = 200  # walls of each width
_RATE, _DECAY = 9e-4, 0.04
_WARM_UP = 60  # steps
_GAP_WEIGHT = 0.25  # it should carry a trace or a breakout across a gap, but not at the cost of what it can see
# By `Name`. Otherwise the few wide patches of damage would drown what there is to learn from thin traces.
_PIXEL_WEIGHTS = torch.tensor([1, 1.8, 2, 2, 0.7, 2.2, 1.5, 0.35])
_OVERLAP_WEIGHTS = torch.tensor([0, 0.12, 0.12, 0.015, 0.015, 0.03, 0.01, 0.01])  # against the cross-entropy
_CONTEXT_WEIGHT = 1.5
_FEW_PIXELS = 200  # so that a name which a batch lacks is not trained away
_REPORT_EVERY = 250


def batches(seed: int, worker: int) -> Iterator[tuple[Tensor, Tensor]]:
    """Inputs and names, with each wall turned and flipped anew."""
    rng, step = np.random.default_rng([seed, worker]), 0
    kept: dict[int, deque] = {columns: deque(maxlen=_KEPT * COLUMNS.count(columns)) for columns in COLUMNS}
    while True:
        columns = COLUMNS[step % len(COLUMNS)]
        walls = kept[columns]
        dark, names = random_wall((seed, worker, step), columns)
        walls.append(
            (torch.from_numpy(channels(dark)).bfloat16().permute(1, 2, 0).contiguous(), torch.from_numpy(names))
        )
        chosen = []
        count, rows = _CUTS[step % len(_CUTS)]
        for index in (-1, *rng.integers(len(walls), size=count - 1)):
            top = rng.integers(ROWS - rows + 1)
            turn, flips = int(rng.integers(columns)), [axis for axis in (0, 1) if rng.random() < 0.5]
            chosen.append([part[top : top + rows].roll(turn, 1).flip(flips) for part in walls[index]])
        inputs, truth = (torch.stack(part) for part in zip(*chosen, strict=True))
        yield inputs.permute(0, 3, 1, 2), truth
        step += 1


def loss_of(fine: Tensor, context: Tensor, truth: Tensor, gaps: Tensor, step: int) -> tuple[Tensor, Tensor]:
    """The loss, and the Dice overlap of each `Name`. One corner of every 2 by 2 cell is enough, and quicker."""
    corners = list(enumerate((step + np.arange(len(truth))) % 4))
    truth, gaps = (
        torch.stack([part[wall, at // 2 :: 2, at % 2 :: 2] for wall, at in corners]) for part in (truth, gaps)
    )
    fine = torch.stack([own[at::4] for own, (_, at) in zip(fine, corners, strict=True)])
    weight = ((truth != UNSURE) * (1 - (1 - _GAP_WEIGHT) * gaps.float()))[:, None]
    wanted = (truth[:, None] == torch.arange(len(Name), dtype=torch.uint8)[:, None, None]) * weight
    context = context.float().contiguous()
    logits = fine.float().contiguous() + functional.interpolate(context, scale_factor=4.0, mode="bilinear")
    log_chance = functional.log_softmax(logits, dim=1)
    chance = log_chance.exp()
    shared, total = (part.sum(dim=(0, 2, 3)) for part in (chance * wanted, chance * weight + wanted))
    overlap = (2 * shared + _FEW_PIXELS) / (total + _FEW_PIXELS)
    entropy = -(_PIXEL_WEIGHTS * (log_chance * wanted).sum(dim=(0, 2, 3))).sum() / weight.sum()
    holds = (functional.avg_pool2d(wanted, 4) > 0).float()
    by_cell = functional.binary_cross_entropy_with_logits(context, holds, holds.amax(dim=1, keepdim=True))
    return entropy + _CONTEXT_WEIGHT * by_cell + (_OVERLAP_WEIGHTS * (1 - overlap)).sum(), overlap


class Exchange:
    """Shared memory through which `WORKERS` processes, each with walls of its own, take the mean of their gradients."""

    def __init__(self, model: Namer) -> None:
        self._slots = torch.zeros(2, WORKERS, sum(part.numel() for part in model.parameters())).share_memory_()
        self._all_there = torch.multiprocessing.get_context("spawn").Barrier(WORKERS, timeout=600)

    def average(self, model: Namer, worker: int, step: int) -> None:
        gradients = [part.grad for part in model.parameters() if part.grad is not None]
        slots = self._slots[step % 2]  # in turn, so that none is written while another worker still reads it
        torch.cat([part.reshape(-1) for part in gradients], out=slots[worker])
        self._all_there.wait()
        for part, mean in zip(gradients, slots.mean(dim=0).split([part.numel() for part in gradients]), strict=True):
            part.copy_(mean.view_as(part))


def fit(model: Namer, stage: dict, exchange: Exchange, worker: int, save: Callable[[], None]) -> None:
    """Train for a stage's `steps`, over the last `cooling` of which the rate falls to nothing."""
    seed, steps, cooling = stage["seed"], stage["steps"], stage["cooling"]
    peak = stage.get("rate", _RATE)
    matrices = [
        part for name, part in model.named_parameters() if part.ndim == 2 and not name.startswith(("head", "context"))
    ]
    others = [part for part in model.parameters() if all(part is not matrix for matrix in matrices)]
    optimisers = [
        torch.optim.Muon(matrices, peak, weight_decay=_DECAY, ns_steps=4, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(others, peak, weight_decay=0, fused=True),
    ]

    def rate(step: int) -> float:
        return min((step + 1) / _WARM_UP, 1, (steps - step) / max(cooling, 1))

    schedules = [torch.optim.lr_scheduler.LambdaLR(optimiser, rate) for optimiser in optimisers]
    start, figures = time.time(), []
    for step, (inputs, truth) in zip(range(1, steps + 1), batches(seed, worker), strict=False):
        with torch.autocast("cpu", torch.bfloat16):
            fine, context = model(inputs)
        loss, overlap = loss_of(fine, context, truth, inputs[:, 3], step)
        loss.backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        exchange.average(model, worker, step)
        for optimiser, schedule in zip(optimisers, schedules, strict=True):
            optimiser.step()
            schedule.step()
        model.zero_grad()
        figures.append([loss.item(), *overlap[1:].tolist()])
        if step % _REPORT_EVERY == 0 and worker == 0:
            print(
                f"step {step}, {time.time() - start:.0f} s; loss, overlaps:", np.mean(figures, 0).round(3), flush=True
            )
            figures.clear()
            save()
