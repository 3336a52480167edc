"""Writing a trained network as the ONNX file that a run loads, with weights and features in 8 bits."""

import io
import tempfile
import warnings
from pathlib import Path

import onnx
import torch
from onnxruntime import quantization
from torch import Tensor, nn

from fmi.network.inputs import STRIDE, channels
from fmi.network.names import SURE, Name
from training.model import Namer
from training.walls import random_wall

_MARGIN = 16  # columns from across the seam: about as far as the fine levels see
_SAMPLE_WALLS = 48  # on which the range of each feature is taken
_IN_RANGE = 99.995  # per cent of a feature's values; its few outliers would cost the rest their precision


class _Chances(nn.Module):
    """From (1, channels, rows, columns) to (names, 4, rows / 2, columns / 2): each corner of every 2 by 2 cell."""

    def __init__(self, model: Namer) -> None:
        super().__init__()
        self.model = model

    def forward(self, channels: Tensor) -> Tensor:
        fine, context = self.model(channels, _MARGIN)
        # A softmax by hand: ONNX Runtime's own, across channels, takes longer than all the convolutions.
        odds = nn.functional.interpolate(context, scale_factor=4.0, mode="bilinear").exp().transpose(0, 1)
        odds = odds * fine.exp().reshape(len(Name), 4, *fine.shape[2:])
        return (odds * ((SURE + 0.5) / odds.sum(dim=0))).to(torch.uint8)


class _Samples(quantization.CalibrationDataReader):
    def __init__(self) -> None:
        self._walls = ({"channels": channels(random_wall((seed,), 256)[0])[None]} for seed in range(_SAMPLE_WALLS))

    def get_next(self) -> dict | None:
        return next(self._walls, None)


def as_onnx(model: Namer) -> bytes:
    file = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # this exporter is old, but needs no further package
        torch.onnx.export(
            _Chances(model),
            (torch.zeros(1, 4, 2 * STRIDE, 6 * STRIDE),),
            file,
            input_names=["channels"],
            output_names=["chances"],
            dynamic_axes={"channels": {2: "rows", 3: "columns"}, "chances": {2: "cell_rows", 3: "cell_columns"}},
            opset_version=17,
            dynamo=False,
        )
    network = _in_8_bits(onnx.load_from_string(file.getvalue()))
    for node in network.graph.node:
        node.ClearField("doc_string")  # it holds the paths of the machine that trained it
    del network.graph.value_info[:]
    return network.SerializeToString()


def _in_8_bits(network: onnx.ModelProto) -> onnx.ModelProto:
    with tempfile.TemporaryDirectory() as folder:
        plain, small = Path(folder, "plain.onnx"), Path(folder, "small.onnx")
        quantization.quant_pre_process(network, plain, skip_symbolic_shape=True)
        quantization.quantize_static(
            plain,
            small,
            _Samples(),
            op_types_to_quantize=["Conv", "Relu", "Add", "Resize", "Concat", "Slice"],
            nodes_to_exclude=[node.name for node in onnx.load(plain).graph.node if not node.name.startswith("/model")],
            per_channel=True,
            reduce_range=True,  # sums of 8-bit products overflow on processors without VNNI
            activation_type=quantization.QuantType.QUInt8,
            calibrate_method=quantization.CalibrationMethod.Percentile,
            extra_options={"CalibPercentile": _IN_RANGE, "CalibTensorRangeSymmetric": False},
        )
        return onnx.load(small)
