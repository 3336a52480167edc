"""Train the network on random walls, and write its weights and their recipe.

usage: python -m training.train [--seed N] [--steps N] [--rate R] [--after FOLDER] [-o FOLDER]

By default it takes as many steps as the shipped weights had in all, and writes over them. `--after` goes on from an
earlier run's folder, and adds a stage to its recipe.
"""

import argparse
import json
from pathlib import Path

import cv2
import torch

from fmi.engine.memory import claim_allocator, keep_freed_memory
from fmi.network.session import RECIPE, WEIGHTS
from training.export import as_onnx
from training.fit import WORKERS, Exchange, fit
from training.folding import folded
from training.model import Namer
from training.recipe import checksum, source_checksum

_STATE = "state.pt"  # the weights as torch holds them, which are not shipped
_COOLING = 0.8  # the share of the steps over which the rate falls


def _work(worker: int, stage: dict, exchange: Exchange, after: Path | None, folder: Path) -> None:
    claim_allocator()
    keep_freed_memory()
    cv2.setNumThreads(1)
    torch.set_num_threads(1)
    torch.manual_seed(stage["seed"])  # so every worker starts from the same weights, and they take the same steps
    model = Namer()
    if after:
        model.load_state_dict(torch.load(after / _STATE))
    fit(model, stage, exchange, worker, lambda: torch.save(model.state_dict(), folder / _STATE))
    if worker == 0:
        torch.save(model.state_dict(), folder / _STATE)


def _stages(recipe: Path) -> list[dict]:
    return json.loads(recipe.read_text(encoding="utf-8"))["stages"]


def main() -> None:
    shipped = _stages(RECIPE)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=shipped[0]["seed"])
    parser.add_argument("--steps", type=int, default=sum(stage["steps"] for stage in shipped))
    parser.add_argument("--rate", type=float, help="the highest learning rate")
    parser.add_argument("--after", type=Path)
    parser.add_argument("-o", "--output", type=Path, default=WEIGHTS.parent)
    arguments = parser.parse_args()
    stage = {"seed": arguments.seed, "steps": arguments.steps, "cooling": round(_COOLING * arguments.steps)}
    stage |= {"source_sha256": source_checksum()} | ({"rate": arguments.rate} if arguments.rate else {})
    earlier, folder = _stages(arguments.after / RECIPE.name) if arguments.after else [], arguments.output
    folder.mkdir(parents=True, exist_ok=True)

    torch.multiprocessing.spawn(_work, (stage, Exchange(Namer()), arguments.after, folder), WORKERS)
    model = Namer()
    model.load_state_dict(torch.load(folder / _STATE))
    plain = as_onnx(model)
    weights = folded(plain)
    (folder / WEIGHTS.name).write_bytes(weights)
    recipe = {"weights_sha256": checksum(plain.SerializeToString()), "file_sha256": checksum(weights)}
    recipe |= {"torch": torch.__version__, "stages": [*earlier, stage]}
    (folder / RECIPE.name).write_text(json.dumps(recipe, indent=2) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
