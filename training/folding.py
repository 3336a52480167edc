"""Laying out the 8-bit network so that it runs faster. Its weights and its sums stay as they are.

The finest level has too few channels to fill a processor's registers. So each 2 by 2 of its pixels becomes one cell
with four times the channels. Every other layer has its cells set off by a pixel, and then a 3 by 3 kernel reaches
only 2 by 2 cells. Bytes go in and come out, channels last; `fmi.network.session` does the wrap and the softmax.
"""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper

from fmi.network.names import Name

_CORNERS = list(product((0, 1), repeat=2))
_CHANNELS_FIRST, _CHANNELS_LAST = (0, 3, 1, 2), (0, 2, 3, 1)
_STEM, _HEAD = "stem/stem.0/Conv", "head/Conv"


class _Feature(NamedTuple):
    """A tensor of bytes in the graph, by its name and those of its step and its zero."""

    name: str
    step: str
    zero: str


class _Layer(NamedTuple):
    name: str
    kernel: np.ndarray  # (outputs, inputs, rows, columns)
    steps: np.ndarray  # of each output's weights
    bias: np.ndarray

    def to_cells(self, stride: int) -> "_Layer":
        """The outputs of all four corners, whose inputs lie `stride` pixels apart."""
        places = ([(stride * side, stride * (1 - side)) for side in corner] for corner in _CORNERS)
        kernel = np.concatenate([np.pad(self.kernel, [(0, 0), (0, 0), *place]) for place in places])
        return _Layer(self.name, kernel, np.tile(self.steps, 4), np.tile(self.bias, 4))

    def from_cells(self, rows: int = 2) -> "_Layer":
        """Taking cells of so many rows, and two columns."""
        corners = [self.kernel[..., row::rows, column::2] for row in range(rows) for column in (0, 1)]
        return self._replace(kernel=np.concatenate(corners, axis=1))

    def on_cells(self) -> "_Layer":
        return self.to_cells(1).from_cells()

    def reordered(self, outputs: np.ndarray) -> "_Layer":
        return _Layer(self.name, self.kernel[outputs], self.steps[outputs], self.bias[outputs])


class _Graph:
    """A plain network. A node that is added takes the place of the one that made the same tensor."""

    def __init__(self, plain: onnx.ModelProto) -> None:
        self._nodes = {node.name.removeprefix("/model/"): node for node in plain.graph.node}
        self._makers = {node.output[0]: node for node in plain.graph.node}
        self._takers = {name: node for node in plain.graph.node for name in node.input}
        self.constants = {one.name: numpy_helper.to_array(one) for one in plain.graph.initializer}

    def input_of(self, node: str) -> _Feature:
        return _Feature(*self._makers[self._nodes[node].input[0]].input)

    def output_of(self, node: str) -> _Feature:
        rounding = self._takers[self._nodes[node].output[0]]
        return _Feature(rounding.output[0], *rounding.input[1:])

    def layer(self, name: str) -> _Layer:
        _, kernel, bias = (self._makers[part].input for part in self._nodes[name].input)
        return _Layer(name, *(self.constants[part] for part in (kernel[0], kernel[1], bias[0])))

    def add(self, operator: str, inputs: list[str], output: str, **more: Any) -> None:
        self._makers[output] = helper.make_node(operator, inputs, [output], **more)

    def convolve(self, source: _Feature, layer: _Layer, **more: Any) -> _Feature:
        parts = layer.kernel, layer.steps, np.zeros(len(layer.steps), np.int8), layer.bias
        self.constants |= (named := {f"{layer.name}/{number}": part for number, part in enumerate(parts)})
        result, (*weights, bias) = self.output_of(layer.name), named
        self.add("QLinearConv", [*source, *weights, result.step, result.zero, bias], result.name, **more)
        return result

    def sum(self, one: _Feature, other: _Feature, node: str) -> _Feature:
        result = self.output_of(node)
        self.add("QLinearAdd", [*one, *other, result.step, result.zero], result.name, domain="com.microsoft")
        return result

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
        return helper.make_graph(nodes, "namer", inputs, outputs, constants)


def folded(plain: onnx.ModelProto) -> bytes:
    graph = _Graph(plain)
    fine, context = _way_up(graph, _way_down(graph)), graph.output_of("context/Conv")
    graph.add("Transpose", [fine.name], "fine_bytes", perm=_CHANNELS_LAST)
    graph.add("DequantizeLinear", list(context), "context_logits")
    inputs = [helper.make_tensor_value_info("pairs", TensorProto.UINT8, [1, None, None, 8])]
    outputs = [
        helper.make_tensor_value_info("fine_bytes", TensorProto.UINT8, [1, None, None, 16 * len(Name)]),
        helper.make_tensor_value_info("context_logits", TensorProto.FLOAT, [1, len(Name), None, None]),
    ]
    operators = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
    network = helper.make_model(graph.between(inputs, outputs), opset_imports=operators, ir_version=plain.ir_version)
    pixels = graph.input_of(_STEM)
    roundings = {"input_step": pixels.step, "input_zero": pixels.zero, "output_step": fine.step}
    helper.set_model_props(network, {key: str(graph.constants[name]) for key, name in roundings.items()})
    return network.SerializeToString()


def _way_down(graph: _Graph) -> _Feature:
    """From pairs of pixels to the second level. The result is the finest level, for the way up."""
    pairs = graph.input_of(_STEM)
    graph.add("Transpose", ["pairs"], pairs.name, perm=_CHANNELS_FIRST)
    set_off = graph.convolve(pairs, graph.layer(_STEM).to_cells(2).from_cells(rows=1), strides=(4, 2))
    finest = graph.convolve(set_off, graph.layer("stem/stem.2/Conv").on_cells())
    graph.convolve(finest, graph.layer("down4/down4.0/Conv").from_cells())
    return finest


def _way_up(graph: _Graph, finest: _Feature) -> _Feature:
    """From the second level to the logits of each 4 by 4 pixels, by row, name and column."""
    raised = graph.convolve(graph.input_of("narrow.0/Conv"), graph.layer("narrow.0/Conv").to_cells(0))
    joined = graph.sum(finest, raised, "Add_3")
    set_off = graph.convolve(joined, graph.layer("up2/first/Conv").on_cells(), pads=(1, 1, 1, 1))
    change = graph.convolve(set_off, graph.layer("up2/second/Conv").on_cells())
    order = np.arange(16 * len(Name)).reshape(2, 2, len(Name), 2, 2).transpose(0, 3, 2, 1, 4).ravel()
    return graph.convolve(graph.sum(joined, change, "up2/Add"), graph.layer(_HEAD).on_cells().reordered(order))
