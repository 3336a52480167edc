"""Writing a trained network as ONNX, with weights and features in 8 bits."""

import io
import tempfile
import warnings
from pathlib import Path

import numpy as np
import onnx
import torch
from torch import Tensor, nn

from fmi.segmentation.grid import COLUMNS, STRIDE
from fmi.segmentation.inputs import channels
from fmi.segmentation.runtime import import_onnxruntime
from fmi.segmentation.session import MARGIN
from training.model import UNet
from training.walls import training_wall

quantization = import_onnxruntime("quantization")

_SAMPLE_WALLS = 48  # on which the range of each feature is taken
_IN_RANGE = 99.995  # per cent of a feature's values; its few outliers would cost the rest their precision


class _WithMargin(nn.Module):
    def __init__(self, model: UNet) -> None:
        super().__init__()
        self.model = model

    def forward(self, channels: Tensor) -> tuple[Tensor, Tensor]:
        return self.model(channels, MARGIN)


class _Samples(quantization.CalibrationDataReader):
    def __init__(self) -> None:
        walls = (training_wall(0, number) for number in range(_SAMPLE_WALLS))
        self._walls = ({"channels": np.array([channels(wall.intensity)])} for wall in walls)

    def get_next(self) -> dict | None:
        return next(self._walls, None)


def as_onnx(model: UNet) -> onnx.ModelProto:
    file = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # this exporter is old, but needs no further package
        torch.onnx.export(
            _WithMargin(model).eval(),
            (torch.zeros(1, 4, 2 * STRIDE, COLUMNS),),
            file,
            input_names=["channels"],
            output_names=["fine", "context"],
            dynamic_axes={name: [2] for name in ("channels", "fine", "context")},
            opset_version=17,
            dynamo=False,
        )
    network = _in_8_bits(onnx.load_from_string(file.getvalue()))
    for node in network.graph.node:
        node.ClearField("doc_string")  # it holds the paths of the machine that trained it
    del network.graph.value_info[:]
    return network


def _in_8_bits(network: onnx.ModelProto) -> onnx.ModelProto:
    with tempfile.TemporaryDirectory() as folder:
        plain, small = Path(folder, "plain.onnx"), Path(folder, "small.onnx")
        quantization.quant_pre_process(network, plain, skip_symbolic_shape=True)
        quantization.quantize_static(
            plain,
            small,
            _Samples(),
            op_types_to_quantize=["Conv", "Relu", "Add", "Resize", "Concat", "Slice"],
            per_channel=True,
            reduce_range=True,  # sums of 8-bit products overflow on processors without VNNI
            activation_type=quantization.QuantType.QUInt8,
            calibrate_method=quantization.CalibrationMethod.Percentile,
            extra_options={"CalibPercentile": _IN_RANGE, "CalibTensorRangeSymmetric": False},
        )
        return onnx.load(small)
