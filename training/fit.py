"""The training loop. Its batches depend on the seed and the step alone, so it can stop and go on."""

import time
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.optim import swa_utils
from torch.utils import data

from fmi.segmentation.grid import COLUMNS
from fmi.segmentation.inputs import channels
from training.canvas import UNSURE
from training.loss import TWIN_SHIFT, log_probabilities, loss_of, targets
from training.model import UNet
from training.walls import ROWS, DrawnWall, training_wall, validation_wall

_CUT = 256  # rows of each wall in a batch
_REPLAY_BUFFER = 1500  # walls that are used again, as making one is slow
_RATE, _WEIGHT_DECAY = 1.2e-3, 0.04
_WARM_UP, _DECAYING = 100, 0.6  # steps; and the last share of them, over which the learning rate falls to nothing
_AVERAGING, _AVERAGE_EVERY = 0.97, 10  # the weights that are shipped are a moving average
_VALIDATION_WALLS = 240
_SAVE_EVERY = 1000


def as_input(intensity: np.ndarray) -> Tensor:
    """(rows, columns, channels)."""
    return torch.from_numpy(np.stack(channels(intensity), axis=-1)).bfloat16()


class Batches(data.IterableDataset):
    """Inputs and classes: a new wall, its twin, and three earlier walls, each cut, turned and reflected anew."""

    def __init__(self, seed: int, steps: range) -> None:
        self._seed, self._steps = seed, steps

    def __iter__(self) -> Iterator[tuple[Tensor, Tensor]]:
        wall_of = lru_cache(2 * _REPLAY_BUFFER)(lambda number: training_wall(self._seed, number))
        for step in self._steps:
            rng = np.random.default_rng([self._seed, step])
            new, *earlier = map(wall_of, [step, *rng.integers(max(step - _REPLAY_BUFFER, 0), step + 1, 3).tolist()])
            cuts = _twin_cuts(new, rng) + [_twin_cuts(wall, rng)[rng.integers(2)] for wall in earlier]
            yield (
                torch.stack([as_input(intensity) for intensity, _ in cuts]),
                torch.from_numpy(np.stack([classes for _, classes in cuts])),
            )


def _twin_cuts(wall: DrawnWall, rng: np.random.Generator) -> list[tuple[np.ndarray, np.ndarray]]:
    axes, turn = [axis for axis in (0, 1) if rng.random() < 0.5], rng.integers(COLUMNS)
    top = rng.integers(TWIN_SHIFT[0], ROWS - _CUT + 1)

    def cut(image: np.ndarray, down: int, aside: int) -> np.ndarray:
        return np.roll(np.flip(image, axes)[top - down :][:_CUT], turn + aside, axis=1)

    views = (wall.intensity, (0, 0)), (wall.twin, TWIN_SHIFT)
    return [(cut(intensity, *shift), cut(wall.classes, *shift)) for intensity, shift in views]


def _optimisers(model: UNet) -> list[torch.optim.Optimizer]:
    hidden = [part for name, part in model.named_parameters() if not name.startswith(("stem.0", "head", "context"))]
    matrices = [part for part in hidden if part.ndim == 2]
    others = [part for part in model.parameters() if all(part is not matrix for matrix in matrices)]
    return [
        torch.optim.Muon(matrices, _RATE, weight_decay=_WEIGHT_DECAY, ns_steps=4, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(others, _RATE, weight_decay=0, fused=True),
    ]


def _logits(model: torch.nn.Module, inputs: Tensor) -> tuple[Tensor, Tensor]:
    with torch.autocast("cpu", torch.bfloat16):
        return model(inputs.permute(0, 3, 1, 2))


def _back_propagate(model: UNet, inputs: Tensor, truth: Tensor) -> None:
    loss_of(*_logits(model, inputs), truth, inputs[..., 3]).backward()
    model.symmetrise(gradients=True)
    torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)


def validate(model: torch.nn.Module, walls: list[tuple[Tensor, Tensor]]) -> np.ndarray:
    """The intersection over union of each class, on the measured pixels."""
    shared = either = torch.zeros(1)
    with torch.no_grad():
        for inputs, truth in walls:
            logarithms = log_probabilities(*_logits(model, inputs[None]))
            weight, wanted = targets(truth.masked_fill(inputs[..., 3] > 0, UNSURE)[None], inputs[None, ..., 3])
            found = (logarithms == logarithms.amax(dim=1, keepdim=True)) * weight
            shared = shared + (found * wanted).sum(dim=(0, 2, 3))
            either = either + torch.maximum(found, wanted).sum(dim=(0, 2, 3))
    return (shared / either).numpy()


def fit(seed: int, steps: int, checkpoint: Path) -> None:
    """Train, from the `checkpoint` if there is one, and keep that up to date."""
    torch.manual_seed(seed)
    model = UNet(COLUMNS)
    average = swa_utils.AveragedModel(model, multi_avg_fn=swa_utils.get_ema_multi_avg_fn(_AVERAGING))
    optimisers, done = _optimisers(model), 0
    parts = [model, average, *optimisers]
    if checkpoint.exists():
        state = torch.load(checkpoint)
        done = state["step"]
        for part, own in zip(parts, state["parts"], strict=True):
            part.load_state_dict(own)
    validation = map(validation_wall, range(_VALIDATION_WALLS))
    walls = [(as_input(wall.intensity), torch.from_numpy(wall.classes)) for wall in validation]
    batches = data.DataLoader(Batches(seed, range(done, steps)), None, num_workers=1, prefetch_factor=32)
    start = time.time()
    for step, batch in enumerate(batches, done + 1):
        _back_propagate(model, *batch)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = _RATE * min(step / _WARM_UP, 1, (steps - step) / (_DECAYING * steps))
            optimiser.step()
        model.zero_grad()
        if step % _AVERAGE_EVERY == 0:
            model.symmetrise()  # against rounding
            average.update_parameters(model)
        if step % _SAVE_EVERY == 0 or step == steps:
            state = {
                "step": step,
                "parts": [part.state_dict() for part in parts],
                "weights": average.module.state_dict(),
            }
            torch.save(state, partial := checkpoint.with_suffix(".partial"))
            partial.replace(checkpoint)
            print(f"step {step}, {time.time() - start:.0f} s; overlaps:", validate(average, walls).round(3), flush=True)
