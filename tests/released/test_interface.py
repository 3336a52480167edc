"""A program written against a release keeps working. The files interface_*.json are never edited."""

import json
from pathlib import Path

import pytest

from tests.released.interface import describe

RELEASES = sorted(Path(__file__).parent.glob("interface_*.json"))


@pytest.fixture(scope="module")
def today():
    return describe()


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def accepts_old_calls(old, new):
    """Whether every call that fits the signature `old` fits `new`."""
    before, now = ({word.strip("*="): word for word in signature.split()} for signature in (old, new))
    in_order, now_in_order = ([name for name, word in words.items() if word[0] != "*"] for words in (before, now))
    required, now_required = ({name for name, word in words.items() if word[-1] != "="} for words in (before, now))
    return before.keys() <= now.keys() and now_in_order[: len(in_order)] == in_order and now_required <= required


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        ("a b= *c=", True),
        ("a= b= c= *d=", True),
        ("x b= *c=", False),
        ("a b= *x=", False),
        ("a x= b= *c=", False),
        ("a *b= *c=", False),
        ("a b *c=", False),
        ("a b= *c= *d", False),
    ],
)
def test_which_changes_break_a_call(new, fits):
    assert accepts_old_calls("a b= *c=", new) == fits


@pytest.mark.parametrize("part", ["names", "attributes", "flags", "config keys"])
def test_nothing_released_is_gone(released, today, part):
    assert sorted(set(released[part]) - set(today[part])) == []


def test_released_calls_still_fit(released, today):
    now = today["signatures"]
    assert [name for name, old in released["signatures"].items() if not accepts_old_calls(old, now[name])] == []
