import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.special import entr

from bankaccess.measure import quality
from bankaccess.measure.selection import select
from bankaccess.topics.segregation import model as segregation
from tests import plain


def test_race_indices_agree_with_pysal():
    from segregation.multigroup import MultiInfoTheory
    from segregation.singlegroup import Dissim

    counts = np.random.default_rng(0).gamma(0.7, 100, (60, 4)).round() + 1
    table = pd.DataFrame(counts, columns=list("abcd")).assign(total=counts.sum(axis=1))
    assert segregation.dissimilarity(counts) == pytest.approx(Dissim(table, "a", "total").statistic)
    assert segregation.entropy_index(counts) == pytest.approx(
        MultiInfoTheory(table, list("abcd")).statistic
    )


@pytest.mark.parametrize(
    ("power", "weight"), list(enumerate([1, 1 / 2, 11 / 36, 5 / 24, 137 / 900]))
)
def test_rank_order_weights_are_the_published_ones_and_the_integral(power, weight):
    integral = 2 * quad(lambda p: (entr(p) + entr(1 - p)) * p**power, 0, 1)[0]
    assert [segregation.polynomial_weight(power), integral] == pytest.approx([weight, weight])


def test_the_income_index_runs_from_fully_mixed_to_fully_sorted():
    mixed = np.outer([1, 2, 5], np.arange(1, 17.0))
    assert segregation.rank_order_index(mixed) == pytest.approx(0, abs=1e-9)
    assert segregation.rank_order_index(np.eye(16)) == pytest.approx(1)
    half = np.vstack([np.eye(16), np.ones((1, 16))])  # half the people are sorted, half mixed
    assert segregation.rank_order_index(half) == pytest.approx(0.5)


def test_predicted_visitors_equal_plain_choice_shares(dataset):
    selection, homes = select(dataset), dataset.block_groups
    sites = quality.branches(selection)
    miles = plain.haversine(homes.lat, homes.lon, sites.lat, sites.lon)
    pull = sites.quality.to_numpy() * np.maximum(miles, 0.1) ** -0.8 * (miles <= 10)
    choice = pull / np.maximum(pull.sum(axis=1, keepdims=True), 1e-300)
    in_cook = (sites.county == "17031").to_numpy()
    found = segregation.predicted_visitors(selection, sites[in_cook])
    np.testing.assert_allclose(
        found[:, 0], ((homes.population * homes.black) @ choice)[in_cook], 1e-7
    )
    table = segregation.indices(selection).set_index(["county", "source"])
    assert table.loc[("17031", "predicted"), "dissimilarity"] == pytest.approx(
        segregation.dissimilarity(found[:, :4])
    )
