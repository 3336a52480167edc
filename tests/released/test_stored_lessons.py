"""What `fmi learn` wrote at 9bb9b4b, with other weights, still applies. The two files are never edited."""

from pathlib import Path

import pytest

from benchmarks.teaching import are_pore, dash, draw, rimmed, run
from fmi import ImageLog
from tests.helpers import rock


@pytest.mark.parametrize(("name", "shape"), [("spots", rimmed), ("dashes", dash)])
def test_a_stored_convention_is_followed_with_a_word_on_teaching_again(name, shape):
    image, (taught, vugs, cracks) = draw(ImageLog(*rock(2, 8), "conductivity"), shape, 8)
    before, after = run(image), run(image, learned_file=Path(__file__).with_name(f"learned_1_{name}.json"))
    assert are_pore(after, taught).mean() < 0.15 < 0.8 < are_pore(before, taught).mean()
    assert are_pore(after, vugs | cracks).sum() >= 0.9 * are_pore(before, vugs | cracks).sum()
    assert [line for line in image.notes.warnings if "teaching it again is better" in line]
