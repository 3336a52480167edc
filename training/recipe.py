"""The record of how the shipped weights were made, which can be checked without torch."""

import ast
import hashlib
from pathlib import Path

from fmi.segmentation.session import WEIGHTS

_STEPS = "canvas", "rock", "pores", "pads", "damage", "tool", "sampling", "walls", "model", "loss", "fit"
SOURCES = [Path(__file__).with_name(f"{name}.py") for name in _STEPS]
SOURCES += [WEIGHTS.with_name(name) for name in ("grid.py", "inputs.py")]


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def source_checksum(sources: list[Path] = SOURCES) -> str:
    """Of the code that decides what the network learns. Comments, docstrings, imports and layout do not count."""
    return checksum(repr([_essence(ast.parse(path.read_text(encoding="utf-8"))) for path in sources]).encode())


def _essence(node: ast.AST) -> list[object]:
    """Unlike `ast.dump`, it is the same in every version of Python."""
    own = [getattr(node, field, None) for field in ("id", "attr", "arg", "name")]
    value = node.value if isinstance(node, ast.Constant) else None
    parts = (part for part in ast.iter_child_nodes(node) if not _is_aside(part))
    return [type(node).__name__, *filter(None, own), value, *map(_essence, parts)]


def _is_aside(node: ast.AST) -> bool:
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return is_docstring or isinstance(node, ast.Import | ast.ImportFrom)
