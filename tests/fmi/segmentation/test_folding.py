"""The folded network gives the sums of the plain one."""

import numpy as np
from onnx import ModelProto, TensorProto, helper
from scipy.signal import correlate

from fmi.segmentation.runtime import import_onnxruntime
from training.folding import _Graph, enlarge, on_pairs

RANDOM = np.random.default_rng(1)


def convolved(image, kernel, rows, columns):
    return np.array([correlate(image, one, "valid", "direct")[0, ::rows, ::columns] for one in kernel])


def test_the_first_layer_from_pairs_of_pixels():
    image, kernel = RANDOM.integers(0, 255, (14, 18, 3)), RANDOM.integers(-60, 60, (5, 3, 4, 4))
    np.testing.assert_array_equal(
        convolved(image.reshape(14, 9, 6).transpose(2, 0, 1), on_pairs(kernel), 2, 1),
        convolved(image.transpose(2, 0, 1), kernel, 2, 2),
    )


def test_joined_copies_repeat_each_pixel():
    graph, small = _Graph(ModelProto()), RANDOM.integers(0, 255, (1, 3, 4, 5), np.uint8)
    enlarge(graph, "small", "like", "large")
    *inputs, output = (
        helper.make_tensor_value_info(name, TensorProto.UINT8, None) for name in ("small", "like", "large")
    )
    model = helper.make_model(
        graph.between(inputs, [output]), opset_imports=[helper.make_opsetid("", 17)], ir_version=8
    )
    expected = small.repeat(2, axis=2).repeat(2, axis=3)
    session = import_onnxruntime().InferenceSession(model.SerializeToString())
    np.testing.assert_array_equal(session.run(None, {"small": small, "like": 0 * expected})[0], expected)
