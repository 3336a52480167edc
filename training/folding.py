"""Laying out the 8-bit network so that it runs faster. Its weights and its sums stay as they are.

Bytes go in and come out, channels last; `fmi.segmentation.session` does the wrap and the softmax.
"""

from typing import Any, NamedTuple

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper

from fmi.segmentation.classes import PixelClass

_CHANNELS_FIRST, _CHANNELS_LAST = (0, 3, 1, 2), (0, 2, 3, 1)
_STEM = "stem/stem.0/Conv"
_ENLARGEMENTS = {"Resize_1": "Add_1", "Resize_2": "Add_2", "Resize_3": "Add_3"}  # and the sums that they go into


class _Feature(NamedTuple):
    """A tensor of bytes in the graph, by its name and those of its step and its zero."""

    name: str
    step: str
    zero: str


class _Graph:
    """A plain network. A node that is added takes the place of the one that made the same tensor."""

    def __init__(self, plain: onnx.ModelProto) -> None:
        self._nodes = {node.name.removeprefix("/model/"): node for node in plain.graph.node}
        self._makers = {node.output[0]: node for node in plain.graph.node}
        self._takers = {name: node for node in plain.graph.node for name in node.input}
        self.constants = {one.name: numpy_helper.to_array(one) for one in plain.graph.initializer}

    def input_of(self, node: str, place: int = 0) -> _Feature:
        return _Feature(*self._makers[self._nodes[node].input[place]].input)

    def output_of(self, node: str) -> _Feature:
        rounding = self._takers[self._nodes[node].output[0]]
        return _Feature(rounding.output[0], *rounding.input[1:])

    def add(self, operator: str, inputs: list[str], output: str = "", **more: Any) -> str:
        output = output or f"{operator}/{len(self._makers)}"
        self._makers[output] = helper.make_node(operator, inputs, [output], **more)
        return output

    def between(self, inputs: list[onnx.ValueInfoProto], outputs: list[onnx.ValueInfoProto]) -> onnx.GraphProto:
        """Only what the outputs need, in order."""
        needed: dict[str, None] = {}

        def visit(tensor: str) -> None:
            if tensor not in needed:
                for source in self._makers[tensor].input if tensor in self._makers else ():
                    visit(source)
                needed[tensor] = None

        for output in outputs:
            visit(output.name)
        nodes = [self._makers[name] for name in needed if name in self._makers]
        constants = [numpy_helper.from_array(value, name) for name, value in self.constants.items() if name in needed]
        return helper.make_graph(nodes, "unet", inputs, outputs, constants)


def folded(plain: onnx.ModelProto) -> bytes:
    graph = _Graph(plain)
    _begin_with_pairs(graph)
    for resize, addition in _ENLARGEMENTS.items():
        enlarge(graph, graph.input_of(resize).name, graph.input_of(addition).name, graph.output_of(resize).name)
    pixels, fine = graph.input_of(_STEM), graph.output_of("head/Conv")
    graph.add("Transpose", [fine.name], "fine_bytes", perm=_CHANNELS_LAST)
    inputs = [helper.make_tensor_value_info("pairs", TensorProto.UINT8, [1, None, None, 8])]
    outputs = [
        helper.make_tensor_value_info("fine_bytes", TensorProto.UINT8, [1, None, None, 4 * len(PixelClass)]),
        helper.make_tensor_value_info("context", TensorProto.FLOAT, [1, len(PixelClass), None, None]),
    ]
    operators = [helper.make_opsetid("", 17)]
    network = helper.make_model(graph.between(inputs, outputs), opset_imports=operators, ir_version=plain.ir_version)
    roundings = {"input_step": pixels.step, "input_zero": pixels.zero, "output_step": fine.step}
    helper.set_model_props(network, {key: str(graph.constants[name]) for key, name in roundings.items()})
    return network.SerializeToString()


def on_pairs(kernel: np.ndarray) -> np.ndarray:
    """An (outputs, inputs, rows, columns) kernel, for an image whose pixels lie side by side in pairs."""
    return np.concatenate([kernel[..., 0::2], kernel[..., 1::2]], axis=1)


def _begin_with_pairs(graph: _Graph) -> None:
    """A pixel's four channels are too few for the 8-bit kernels: with eight, the first layer takes half as long."""
    pixels, kernel, result = graph.input_of(_STEM), graph.input_of(_STEM, 1), graph.output_of(_STEM)
    graph.constants[kernel.name] = on_pairs(graph.constants[kernel.name])
    graph.add("Transpose", ["pairs"], pixels.name, perm=_CHANNELS_FIRST)
    bias = graph.input_of(_STEM, 2).name
    graph.add("QLinearConv", [*pixels, *kernel, result.step, result.zero, bias], result.name, strides=(2, 1))


def enlarge(graph: _Graph, small: str, like: str, large: str) -> None:
    """Repeat each pixel 2 by 2, to the size of `like`. Joining copies is several times faster than `Resize`."""
    pixels = graph.add("Transpose", [small], perm=_CHANNELS_LAST)
    rows = graph.add("Concat", [pixels, pixels], axis=3)
    size = graph.add("Shape", [graph.add("Transpose", [like], perm=_CHANNELS_LAST)])
    whole = graph.add("Reshape", [graph.add("Concat", [rows, rows], axis=2), size])
    graph.add("Transpose", [whole], large, perm=_CHANNELS_FIRST)
