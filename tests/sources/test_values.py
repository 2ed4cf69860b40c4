import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bankaccess.sources.files import values

EUROPEAN = str.maketrans(",.", ".,")


def cells(*texts):
    return pd.Series(texts, dtype="str", name="column")


@given(st.lists(st.integers(-(10**13), 10**13), min_size=1), st.booleans(), st.booleans())
def test_money_survives_either_convention_whatever_the_hint(cents, european, hint):
    texts = [f"${amount / 100:,.2f}" for amount in cents]
    texts = [text.translate(EUROPEAN) for text in texts] if european else texts
    np.testing.assert_allclose(values.parse_numbers(cells(*texts), hint), np.array(cents) / 100)


@pytest.mark.parametrize(
    ("texts", "hint", "expected"),
    [
        (["1,234", "5"], False, [1234, 5]),
        (["1.234", "5"], True, [1234, 5]),
        (["1,234", "5,678,900"], True, [1234, 5678900]),
        (["(1,234)", "1\u00a0234", "−7", "1e3", "(X)"], False, [-1234, 1234, -7, 1000, np.nan]),
        (["inf", "12 apples"], False, [np.nan, np.nan]),
    ],
)
def test_numbers(texts, hint, expected):
    np.testing.assert_array_equal(values.parse_numbers(cells(*texts), hint), expected)


@pytest.mark.parametrize(
    "text", ["-87.625", "-087,625", "−87.625", "87.625 W", "87.625° W", "87°37'30\"W", "W 87 37.5"]
)
def test_degrees(text):
    assert values.parse_degrees(cells(text, "41.5")).tolist() == pytest.approx([-87.625, 41.5])


@pytest.mark.parametrize("text", ["1001", "01001", "1001.0", "'01001", '="01001"', "1,001"])
def test_ids(text):
    assert values.ids("file", cells(text), 5).tolist() == ["01001"]
