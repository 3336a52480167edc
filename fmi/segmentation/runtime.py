"""The one place where ONNX Runtime is imported. Its official builds send telemetry unless told otherwise."""

import os
from importlib import import_module
from typing import Any


def import_onnxruntime(submodule: str = "") -> Any:
    """The package, or one of its modules, with telemetry off."""
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # read once, as it starts
    import_module("onnxruntime").disable_telemetry_events()  # for Windows, and if the user's script started it first
    return import_module(f"onnxruntime.{submodule}".rstrip("."))
