import pytest

from bankaccess.measure.selection import select
from bankaccess.present import words
from bankaccess.topics.segregation import report as segregation_report
from bankaccess.topics.segregation.model import visitors as segregation


@pytest.mark.parametrize(
    ("value", "said"), [(0, "0 branches"), (1, "1 branch"), (1160, "1,160 branches")]
)
def test_a_noun_agrees_with_its_count(value, said):
    assert words.counted(value, "branch", "branches") == said


@pytest.mark.parametrize("place", ["37220", "16980", "us"])
def test_each_row_of_indices_stands_under_its_own_place(dataset, place):
    selection = select(dataset, None, place)
    table = segregation.indices(selection)
    shown = segregation_report.by_county(table, selection)
    under = shown["Place"].mask(shown["Place"] == "").ffill()
    truth = segregation_report.named(table, selection).set_index(["name", "source"])["entropy"]

    assert under.iloc[0] == selection.place.label
    assert under.value_counts().max() == 2
    for name, among, entropy in zip(
        under, shown["Among"], shown["Four-group entropy"], strict=True
    ):
        assert entropy == words.coefficient(truth[name, among])
