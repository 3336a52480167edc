"""The lines and the tuned numbers of the detector, by folder.

It counts the constants of each module that hold a number; the numbers written in those, tables and buffer sizes too;
and the other numbers in its code, but for those that only count, halve, turn or convert.

usage: python -m benchmarks.detector_size
"""

import ast
from itertools import chain
from pathlib import Path

import numpy as np

import fmi

FOLDERS = "core", "preprocessing", "segmentation", "traces", "planes", "damage", "pores", "curves"
_PLAIN = {0, 0.5, 1, 2, 3, 4, 90, 180, 255, 360, 1000}
_GUARD = 1e-3  # this and less only keep a division from zero


def _numbers(tree: ast.AST) -> list[float]:
    return [
        node.value for node in ast.walk(tree) if isinstance(node, ast.Constant) and type(node.value) in (int, float)
    ]


def size_of(source: str) -> list[int]:
    """Its lines, constants, numbers in those, and other numbers."""
    body = ast.parse(source).body
    constants = [part for part in body if isinstance(part, ast.Assign) and _numbers(part)]
    names = [node for part in constants for node in ast.walk(part.targets[0]) if isinstance(node, ast.Name)]
    others = [one for part in body if part not in constants for one in _numbers(part)]
    named, loose = sum(map(len, map(_numbers, constants))), sum(one not in _PLAIN and one > _GUARD for one in others)
    return [source.count("\n"), len(names), named, loose]


def main() -> None:
    files = {folder: list((Path(fmi.__file__).parent / folder).glob("*.py")) for folder in FOLDERS}
    for name, paths in (files | {"all": list(chain(*files.values()))}).items():
        sizes = np.sum([[0] * 4, *(size_of(path.read_text(encoding="utf-8")) for path in paths)], axis=0)
        print("{}: {} lines; {} constants, with {} numbers; {} other numbers".format(name, *sizes))


if __name__ == "__main__":
    main()
