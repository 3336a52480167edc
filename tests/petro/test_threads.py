import pytest

from petro.core.threads import ahead


def test_items_made_ahead_keep_their_order_even_if_empty():
    assert list(ahead([3, None, 0, [], "a"])) == [3, None, 0, [], "a"]
    assert list(ahead([])) == []


def test_an_error_comes_in_its_turn_and_nothing_is_made_after_it():
    texts = iter(["1", "x", "3"])
    numbers = ahead(map(int, texts))
    assert next(numbers) == 1
    with pytest.raises(ValueError, match="invalid literal"):
        next(numbers)
    assert list(texts) == ["3"]
