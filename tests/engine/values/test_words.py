import numpy as np
import pytest

from luxcue import InputError
from luxcue.values.words import parse_flag, pick, quote, suggest


def test_a_keyword_is_the_same_in_any_case_or_spacing():
    assert {pick(word, ["linear", "ease-in"], "curve") for word in ("Ease In", "EASE_IN", "easein")} == {
        "ease-in"
    }


def test_the_fix_is_the_nearest_choice_or_else_a_short_list():
    assert suggest("bra", ["beacon", "bar"]) == "did you mean 'bar'?"
    assert suggest("x", ["beacon", "bar"]) == "use one of: beacon, bar"
    assert suggest("x", map(str, range(100))).endswith("18, 19, …")
    assert suggest("x", []) == "none is defined, so add it"


def test_long_text_is_cut_short_in_a_message():
    assert quote("x" * 1000) == f"'{'x' * 60}…'"


def test_flags_take_the_usual_words_and_no_numbers():
    assert all(parse_flag(word) is True for word in ("true", "Yes", "ON", True, np.True_))
    assert all(parse_flag(word) is False for word in ("False", "no", "off", False))
    with pytest.raises(InputError, match="write true or false"):
        parse_flag(1)
