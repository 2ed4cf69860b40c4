import pytest

from bankaccess.core.selection import select
from bankaccess.report import segregation as report
from bankaccess.report import words
from bankaccess.studies import segregation as study


@pytest.mark.parametrize(
    ("value", "said"), [(0, "0 branches"), (1, "1 branch"), (1160, "1,160 branches")]
)
def test_a_noun_agrees_with_its_count(value, said):
    assert words.counted(value, "branch", "branches") == said


@pytest.mark.parametrize("place", ["37220", "16980", "us"])
def test_each_row_of_indices_stands_under_its_own_place(dataset, place):
    selection = select(dataset, None, place)
    table = study.segregation(selection)
    shown = report.by_county(table, selection)
    under = shown["Place"].mask(shown["Place"] == "").ffill()
    truth = report.named(table, selection).set_index(["name", "source"])["entropy"]

    assert under.iloc[0] == selection.place.label
    assert under.value_counts().max() == 2
    for name, among, entropy in zip(
        under, shown["Among"], shown["Four-group entropy"], strict=True
    ):
        assert entropy == words.coefficient(truth[name, among])
