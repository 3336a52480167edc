"""Well data are confidential, so ONNX Runtime must never start with its telemetry on."""

import os
import subprocess
import sys

WATCHED_RUN = """
import os, sys

class Watcher:
    def find_spec(self, name, *_):
        if name == "onnxruntime":
            print(os.environ.get("ORT_DISABLE_TELEMETRY"))

sys.meta_path.insert(0, Watcher())
import fmi
fmi.analyse(fmi.read_image(sys.argv[1], settings := fmi.Settings(image={"kind": "conductivity", "diameter": "8.5in"})), settings)
"""  # noqa: E501


def test_telemetry_is_off_before_the_runtime_is_imported_whatever_the_environment_says(well_files):
    command = [sys.executable, "-c", WATCHED_RUN, well_files / "image.npz"]
    done = subprocess.run(command, env=os.environ | {"ORT_DISABLE_TELEMETRY": "0"}, capture_output=True, text=True)
    assert done.stdout.split() == ["1"], done.stderr
