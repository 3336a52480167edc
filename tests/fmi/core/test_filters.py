"""The filters against SciPy, NumPy and OpenCV, on shapes down to one pixel."""

import cv2
import numpy as np
import pytest
from scipy import ndimage

from fmi.core import filters
from fmi.core.geometry import Grid
from fmi.core.store import RowStore
from fmi.preprocessing.levelling import shifted
from fmi.preprocessing.pads import roll_rows

pytestmark = pytest.mark.parametrize("shape", [(1, 8), (3, 9), (17, 64), (40, 131)])
WRAPS = 20


def random(shape, seed=0):
    return np.random.default_rng(seed).random(shape, np.float32)


def round_the_hole(operation, image):
    columns = image.shape[1]
    return operation(np.tile(image, 2 * WRAPS + 1))[:, WRAPS * columns : (WRAPS + 1) * columns]


@pytest.mark.parametrize("size", [(1, 1), (3, 5), (9, 1), (7, 71)])
def test_box_mean(shape, size):
    expected = round_the_hole(lambda wide: ndimage.uniform_filter(wide, size, mode="mirror"), random(shape))
    np.testing.assert_allclose(filters.box_mean(random(shape), *size), expected, atol=1e-5)


def test_blur(shape):
    expected = round_the_hole(lambda wide: cv2.GaussianBlur(wide, (11, 7), 2.0, sigmaY=1.0), random(shape))
    np.testing.assert_allclose(filters.blur(random(shape), 1.0, 2.0), expected, atol=1e-5)


@pytest.mark.parametrize("element", [cv2.MORPH_RECT, cv2.MORPH_ELLIPSE])
@pytest.mark.parametrize("operation", [cv2.MORPH_DILATE, cv2.MORPH_ERODE, cv2.MORPH_OPEN, cv2.MORPH_CLOSE])
def test_morphology_of_masks(shape, operation, element):
    for size, share in (((3, 3), 0.2), ((5, 9), 0.97), ((21, 1), 0.9), ((7, 5), 0.03), ((3, 141), 0.003)):
        mask, kernel = random(shape) < share, cv2.getStructuringElement(element, size[::-1])
        expected = round_the_hole(lambda wide, own=kernel: cv2.morphologyEx(wide, operation, own), mask.view(np.uint8))
        np.testing.assert_array_equal(filters.morph(mask, operation, *size, element), expected > 0)


def test_regions_join_across_the_seam(shape):
    mask, seeds = random(shape) < 0.3, random(shape, 1) < 0.02
    grown = round_the_hole(
        lambda wide: ndimage.binary_propagation(wide > 1, np.ones((3, 3)), wide > 0), mask * (1 + seeds)
    )
    np.testing.assert_array_equal(filters.regions_touching(mask, seeds), grown)


@pytest.mark.filterwarnings("ignore:All-NaN")
def test_running_median_skips_what_is_missing(shape):
    values = np.where(random(shape, 1) < 0.4, np.nan, random(shape))
    expected = [np.nanmedian(values[max(row - 2, 0) : row + 3], axis=0) for row in range(len(values))]
    np.testing.assert_allclose(filters.running_median(values, 2), expected, atol=1e-6)


def test_resampling_takes_means_by_area(shape):
    values, columns = random((2 * shape[0], shape[1])), shape[1] * 2 // 5
    coarse = filters.resampled(values, values > 0, Grid(0, 0.002, shape[1], 0.1), 2, columns)[0]
    by_hand = values.repeat(columns, axis=1).reshape(shape[0], 2, columns, shape[1]).mean(axis=(1, 3))
    np.testing.assert_allclose(coarse, by_hand, atol=1e-3)


def test_gaps_are_filled_from_measured_pixels_alone(shape):
    measured = random(shape) > 0.3
    filled = filters.fill_gaps(np.where(measured, np.float32(4), np.nan), measured, Grid(0, 0.002, shape[1], 0.1))
    np.testing.assert_allclose(filled, 4, rtol=1e-5)


def test_each_row_is_rolled_by_its_own_turn(shape):
    values, turn = random(shape), 37 * np.arange(shape[0]) - 200
    np.testing.assert_array_equal(roll_rows(values, turn), [np.roll(*pair) for pair in zip(values, turn, strict=True)])


@pytest.mark.parametrize("kind", [np.float32, np.int8, bool])
def test_each_pixel_is_shifted_by_its_own_rows(shape, kind):
    values, shift = (3 * random(shape)).astype(int).astype(kind), (5 * random(shape, 1)).astype(np.int8) - 2
    rows = np.arange(shape[0])[:, None] + shift
    expected = np.take_along_axis(np.pad(values, ((2, 2), (0, 0)), constant_values=1), rows + 2, axis=0)
    np.testing.assert_array_equal(shifted(values, shift, 1), expected)


def test_one_field_of_stored_records(shape):
    records = np.rec.fromarrays(random((2, 200 * shape[1])), names="first,second")
    store = RowStore((), records.dtype)
    for part in np.array_split(records, shape[0]):
        store.append(part)
    np.testing.assert_array_equal(store["second"], records["second"])
