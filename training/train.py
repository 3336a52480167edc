"""Train the network on random walls, and write its weights and their recipe.

usage: python -m training.train [--seed N] [--steps N] [-o FOLDER]

By default it takes as many steps as the shipped weights had in all, and writes over them.
"""

import argparse
import json
from pathlib import Path

import cv2
import torch

from fmi.engine.memory import keep_freed_memory
from fmi.network.inference import WEIGHTS
from training.export import as_onnx
from training.fit import WORKERS, Exchange, fit
from training.model import Namer
from training.recipe import RECIPE, checksum, source_checksum

_COOLING = 0.5  # the share of the steps over which the rate falls


def _work(worker: int, stage: dict, exchange: Exchange, folder: Path) -> None:
    keep_freed_memory()
    cv2.setNumThreads(1)
    torch.set_num_threads(1)
    torch.manual_seed(stage["seed"])  # so every worker starts from the same weights, and they take the same steps
    model, partial = Namer(), folder / "partial.onnx"  # to look at while it trains
    fit(model, stage, exchange, worker, lambda: partial.write_bytes(as_onnx(model)))
    if worker == 0:
        partial.write_bytes(as_onnx(model))
        partial.replace(folder / WEIGHTS.name)


def main() -> None:
    shipped = json.loads(RECIPE.read_text(encoding="utf-8"))["stages"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=shipped[0]["seed"])
    parser.add_argument("--steps", type=int, default=sum(stage["steps"] for stage in shipped))
    parser.add_argument("-o", "--output", type=Path, default=WEIGHTS.parent)
    arguments = parser.parse_args()
    stage = {"seed": arguments.seed, "steps": arguments.steps, "cooling": round(_COOLING * arguments.steps)}
    stage["source_sha256"], folder = source_checksum(), arguments.output
    folder.mkdir(parents=True, exist_ok=True)

    torch.multiprocessing.spawn(_work, (stage, Exchange(Namer()), folder), WORKERS)
    weights = checksum((folder / WEIGHTS.name).read_bytes())
    recipe = {"weights_sha256": weights, "torch": torch.__version__, "stages": [stage]}
    (folder / RECIPE.name).write_text(json.dumps(recipe, indent=2) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
