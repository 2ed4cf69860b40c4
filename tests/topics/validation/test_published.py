"""Every figure copied from a paper, against the paper's own text."""

import os
import re
from pathlib import Path

import numpy as np
import pytest

from bankaccess.topics.broadband.model import published as kim
from bankaccess.topics.gradients import TERMS, Specification, published_gradients
from bankaccess.topics.validation.model import published
from tests.conftest import ROOT

LABELS = dict(zip(TERMS, ("log(Income)", "Black", "Asian", "Hispanic", "Other"), strict=True))
COLUMNS = [(False, False), (False, True), (True, False), (True, True)]


def paper(name):
    data = Path(os.environ.get("BANKACCESS_TEST_DATA", ROOT.parent / "shared" / "data"))
    path = data.parent / "papers" / name
    if not path.is_file():
        pytest.skip(f"needs the text of {name}, in papers/ beside BANKACCESS_TEST_DATA")
    return path.read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def sakong():
    return paper("sakong_zentefis_2022.txt")


@pytest.fixture(scope="module")
def kim_text():
    return paper("kim_2022.txt")


def grid(text, caption, first_line="Dep. var.:"):
    """In this text a table stands above its caption."""
    end = re.search(rf"^ ?TABLE {re.escape(caption)}(?![\dIV])", text, re.MULTILINE).start()
    return text[text.rindex(f"\n{first_line}", 0, end) : end]


def cells(table, label):
    return re.search(rf"^{re.escape(label)}\t(.*)", table, re.MULTILINE)[1].split("\t")


def pair(cell):
    """An estimate and its standard error, which is NaN where the text has none."""
    found = [float(number) for number in re.findall(r"-?\d+\.\d+", cell)]
    return (*found, np.nan)[:2]


def column_of(cores, age, outcome="access", with_visits=True):
    column = published_gradients(Specification(cores, age, outcome=outcome), with_visits)
    return column, int(column.source.rpartition(" ")[2])


@pytest.mark.parametrize(
    ("outcome", "caption", "first"),
    [("access", "III", 1), ("demand", "III", 5), ("visitors", "IV", 2)],
)
def test_tables_iii_and_iv(sakong, outcome, caption, first):
    for expected, (cores, age) in enumerate(COLUMNS, first):
        column, number = column_of(cores, age, outcome)
        assert column.source.endswith(f"Table {caption}, column {expected}")
        for term, label in LABELS.items():
            printed = pair(cells(grid(sakong, caption), label)[number - 1])
            np.testing.assert_equal((column.estimate[term], column.se[term]), printed)


def test_table_a7(sakong):
    table = grid(sakong, "A.7")
    # From the Hispanic row down, the text has one column after another, each ending in its size.
    loose = table[table.index("(0.047)\n") :].split()
    labels_end = loose.index("Sample")
    starts = [labels_end + 1]
    for _ in range(2):
        size = loose.index("2,669,220", starts[-1])
        starts.append(next(at for at in range(size + 3, len(loose)) if "." in loose[at]))
    starts.append(1)  # column 4 comes first
    for expected, (cores, age) in enumerate(COLUMNS, 1):
        column, number = column_of(cores, age, with_visits=False)
        assert number == expected
        for term, label in LABELS.items():
            if term == "hispanic":
                printed = " ".join(loose[starts[number - 1] :][:2])
            else:
                rows = re.search(rf"^{re.escape(label)}\t(.*)\n+\t(.*)", table, re.MULTILINE)
                printed = " ".join(row.split("\t")[number - 1] for row in rows.groups())
            assert (column.estimate[term], column.se[term]) == pair(printed)


def test_tables_a1_a9_and_a12(sakong):
    areas = grid(sakong, "A.1", "RUCA Code")
    for where, label in (("cores", "1\tMetropolitan area core"), ("nation", "\tTotal")):
        printed = [float(cell.replace(",", "")) for cell in cells(areas, label)]
        shares = published.SHARES[where]
        assert printed == [published.HOUSEHOLDS[where], shares["black"], shares["hispanic"]]
    postal = sakong[sakong.index("\nTABLE A.9") :]  # this caption is above its table
    for term, estimate in published.WITH_POSTAL.items():
        assert pair(cells(postal, LABELS[term])[0])[0] == estimate
    kinds = {
        "dissimilarity": "Racial Dissimilarity",
        "entropy": "Racial Entropy",
        "income": "Income Entropy",
    }
    for name, index in published.SEGREGATION.items():
        assert re.search(rf"^{kinds[name]}\s+Banking\t{index}\t", sakong, re.MULTILINE)


def test_figures_from_the_papers_prose(sakong):
    miles = published.MEDIAN_MILES
    assert f"({miles['nation']} miles) and within Metro cores ({miles['cores']} miles)" in sakong
    assert f"missing around {1 - published.PAPER_COVERAGE:.0%} of US branches" in sakong
    assert "January {} - December {}".format(*published.PAPER_YEARS) in sakong


def test_kims_estimates(kim_text):
    table = kim_text[kim_text.index("Table 5: ") :]
    labels = {
        "within": r"$\log(s_{bmt} _{gmt})$",
        "rate": r"$\text{DepR}_{bt} \times \text{Income}_{mt}$",
        "branches": r"$\log(\text{Branch}_{bmt})$",
        "tier_branches": r"$\text{Internet}_{mt} \times \log(\text{Branch}_{bmt})$",
        "traffic": r"$\text{Online}_{bt} \times \mathbb{1}(\text{Bank}_b)$",
        "website": r"$\text{Website}_{bt} \times \mathbb{1}(\text{CreditUnion}_b)$",
        "tier": r"$\text{Internet}_{mt}$",
        "income": r"$\log(\text{Income}_{mt})$",
    }
    assert {name: pair(cells(table, label)[0]) for name, label in labels.items()} == kim.DEMAND
    table = kim_text[kim_text.index("Table 7: ") :]
    assert pair(" ".join(cells(table, r"$\theta_1$"))) == kim.PROFIT_WEIGHT
    assert pair(" ".join(cells(table, r"$\theta_2$"))) == kim.OPENING_COST


def test_kims_counterfactuals(kim_text):
    def rows(caption):
        table = kim_text[kim_text.index(caption) :]
        assert tuple(map(int, re.findall(r"geq (\d)", table)[:3])) == kim.FLOORS
        lines = table[table.index("All markets") :].split("\n\n")[0].splitlines()
        return [line.split("\t") for line in lines if not line.startswith("By ")]

    branches, surplus = rows("Table 8: "), rows("Table 9: ")
    assert tuple(tuple(pair(c)[1] for c in row[-3:]) for row in branches) == kim.BRANCHES_PERCENT
    assert tuple(tuple(map(int, row[1:])) for row in surplus) == kim.SURPLUS_DOLLARS
    for label, row in zip(kim.GROUPS, surplus, strict=True):
        bounds = [re.findall(r"[\d,]+", text) for text in (label, row[0].replace("K", ",000"))]
        assert bounds[0] == bounds[1]
    cuts = [int(re.findall(r"[\d,]+", label)[-1].replace(",", "")) for label in kim.GROUPS[1:]]
    assert (tuple(cuts[:3]), tuple(cuts[4:7])) == (kim.POPULATION_CUTS, kim.INCOME_CUTS)
