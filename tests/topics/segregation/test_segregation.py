import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.special import entr

from bankaccess.measure import quality
from bankaccess.measure.selection import select
from bankaccess.topics.segregation.model import measures
from bankaccess.topics.segregation.model import visitors as segregation
from tests import plain


def of_all(index, counts):
    return index(counts, np.zeros(1, int))[0]


def test_race_indices_agree_with_pysal():
    from segregation.multigroup import MultiInfoTheory
    from segregation.singlegroup import Dissim

    counts = np.random.default_rng(0).gamma(0.7, 100, (60, 4)).round() + 1
    table = pd.DataFrame(counts, columns=list("abcd")).assign(total=counts.sum(axis=1))
    assert of_all(measures.dissimilarity, counts) == pytest.approx(
        Dissim(table, "a", "total").statistic
    )
    assert of_all(measures.entropy_index, counts) == pytest.approx(
        MultiInfoTheory(table, list("abcd")).statistic
    )


@pytest.mark.parametrize(
    ("power", "weight"), list(enumerate([1, 1 / 2, 11 / 36, 5 / 24, 137 / 900]))
)
def test_rank_order_weights_are_the_published_ones_and_the_integral(power, weight):
    integral = 2 * quad(lambda p: (entr(p) + entr(1 - p)) * p**power, 0, 1)[0]
    assert [measures.polynomial_weight(power), integral] == pytest.approx([weight, weight])


def test_the_income_index_runs_from_fully_mixed_to_fully_sorted():
    mixed = np.outer([1, 2, 5], np.arange(1, 17.0))
    assert of_all(measures.rank_order_index, mixed) == pytest.approx(0, abs=1e-9)
    assert of_all(measures.rank_order_index, np.eye(16)) == pytest.approx(1)
    half = np.vstack([np.eye(16), np.ones((1, 16))])  # half the people are sorted, half mixed
    assert of_all(measures.rank_order_index, half) == pytest.approx(0.5)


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
        of_all(measures.dissimilarity, found[:, :4])
    )


def plain_rank_order(bins):
    below = bins.cumsum(axis=1)
    rank, sizes = below.sum(axis=0)[:-1] / bins.sum(), bins.sum(axis=1)
    share = (below[:, :-1] / sizes[:, None]).clip(0, 1)
    overall = entr(rank) + entr(1 - rank)
    index = 1 - sizes @ (entr(share) + entr(1 - share)) / sizes.sum() / overall
    curve = np.poly1d(np.polyfit(rank, index, 4, w=overall))
    return 2 * quad(lambda p: (entr(p) + entr(1 - p)) * curve(p), 0, 1)[0]


def test_many_areas_at_once_equal_each_alone():
    counts, starts = np.random.default_rng(1).gamma(0.5, 50, (40, 16)), np.array([0, 3, 20, 22])
    areas = np.split(counts, starts[1:])
    np.testing.assert_allclose(
        measures.rank_order_index(counts, starts), list(map(plain_rank_order, areas)), 1e-6
    )
    for index in (measures.dissimilarity, measures.entropy_index):
        np.testing.assert_allclose(index(counts, starts), [of_all(index, area) for area in areas])
