"""Writing a trained network as the ONNX file that a run loads."""

import io
import warnings

import numpy as np
import onnx
import torch
from torch import Tensor, nn

from fmi.network.inputs import STRIDE
from training.model import Namer

_MARGIN = 16  # columns from across the seam: about as far as the fine levels see


class _Chances(nn.Module):
    """From (1, channels, rows, columns) to the probability of each name, on the same pixels."""

    def __init__(self, model: Namer) -> None:
        super().__init__()
        self.model = model

    def forward(self, channels: Tensor) -> Tensor:
        fine, context = self.model(channels, _MARGIN)
        context = nn.functional.interpolate(context, scale_factor=8.0, mode="bilinear")
        return (nn.functional.pixel_shuffle(fine, 2) + context).softmax(dim=1)


def as_onnx(model: Namer) -> bytes:
    file, sizes = io.BytesIO(), {2: "rows", 3: "columns"}
    with warnings.catch_warnings(action="ignore"):  # this exporter is old, but needs no further package
        torch.onnx.export(
            _Chances(model),
            (torch.zeros(1, 4, 2 * STRIDE, 6 * STRIDE),),
            file,
            input_names=["channels"],
            output_names=["chances"],
            dynamic_axes={"channels": sizes, "chances": sizes},
            opset_version=17,
            dynamo=False,
        )
    return _with_half_weights(onnx.load_from_string(file.getvalue())).SerializeToString()


def _with_half_weights(network: onnx.ModelProto) -> onnx.ModelProto:
    """Stored in 16 bits, and widened again as the file is loaded."""
    for weight in network.graph.initializer:
        if weight.data_type == onnx.TensorProto.FLOAT:
            name, values = weight.name, onnx.numpy_helper.to_array(weight)
            weight.CopyFrom(onnx.numpy_helper.from_array(values.astype(np.float16), f"{name}.half"))
            network.graph.node.insert(
                0, onnx.helper.make_node("Cast", [weight.name], [name], to=onnx.TensorProto.FLOAT)
            )
    for node in network.graph.node:
        node.ClearField("doc_string")  # it holds the paths of the machine that trained it
    return network
