"""Train the network on random walls, and write its weights, its thresholds and their recipe.

usage: python -m training.train [--seed N] [--steps N] [--checkpoint FILE]

By default it makes the shipped weights again, and writes over them. If stopped, it goes on from its checkpoint.
"""

import argparse
import json
from pathlib import Path

import cv2
import torch

from fmi.parallel.memory import claim_allocator, keep_freed_memory
from fmi.segmentation.grid import COLUMNS
from fmi.segmentation.session import RECIPE, WEIGHTS
from training import thresholds
from training.export import as_onnx
from training.fit import fit
from training.folding import folded
from training.model import UNet
from training.recipe import checksum, source_checksum


def write_weights(checkpoint: Path, seed: int) -> None:
    state, model = torch.load(checkpoint), UNet(COLUMNS)
    model.load_state_dict(state["weights"])
    weights = folded(as_onnx(model))
    WEIGHTS.write_bytes(weights)
    recipe = {"weights_sha256": checksum(weights), "source_sha256": source_checksum(), "torch": torch.__version__}
    recipe |= {"seed": seed, "steps": state["step"]}
    RECIPE.write_text(json.dumps(recipe, indent=2) + "\n", encoding="utf-8")


def main() -> None:
    shipped = json.loads(RECIPE.read_text(encoding="utf-8"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=shipped["seed"])
    parser.add_argument("--steps", type=int, default=shipped["steps"])
    parser.add_argument("--checkpoint", type=Path, help="default: named after the seed, the steps and the source")
    options = parser.parse_args()
    checkpoint = options.checkpoint or Path(f"seed{options.seed}_{options.steps}_{source_checksum()[:8]}.pt")
    claim_allocator()
    keep_freed_memory()
    cv2.setNumThreads(1)
    torch.set_num_threads(1)  # more would change the order of its sums; a second core draws the walls
    fit(options.seed, options.steps, checkpoint)
    write_weights(checkpoint, options.seed)
    thresholds.main()


if __name__ == "__main__":
    main()
