"""Every place's sentences, read for figures out of range and for nonsense.

The gradients' are made for every metro area and county. The other pages' take a few minutes for
all of them, so they are made for the oddest places unless BANKACCESS_EVERY_PLACE is set.
"""

import contextlib
import os
import re

import numpy as np
import pytest

import bankaccess as ba
from bankaccess.measure.selection import select
from bankaccess.topics import access, deserts, postal
from bankaccess.topics.change import report as change_report
from bankaccess.topics.change.model import shift as change
from bankaccess.topics.gradients.model.fit import gradients_of_parts
from bankaccess.topics.gradients.model.specification import TERMS, Specification
from bankaccess.topics.gradients.report.sentences import gradient_sentence

NONSENSE = re.compile(
    r"\b(nan|inf|None)\b|n/a|\b1 (people|branches|points|sites)|\b0 people|  |\.\."
)
INCOMES = {"twice the": 2, "50% higher": 1.5, "25% higher": 1.25}


def percents(sentence):
    found = re.findall(r"([+−]?[\d,.]+)%", sentence)
    return [float(text.replace("−", "-").replace(",", "")) for text in found]


@pytest.mark.parametrize("area", ["cbsa", "county"])
def test_every_gradient_is_worded_within_what_its_place_has(national, area):
    nation = select(national)
    homes = nation.block_groups.query("population > 0")
    parts = nation.block_groups.groupby(area).indices
    fits = gradients_of_parts(nation, Specification(), {k: v for k, v in parts.items() if k})
    columns = homes[[*TERMS[1:]]].assign(log_income=np.log(homes["income"])).groupby(homes[area])
    ranges, worded = (columns.max() - columns.min()).to_dict("index"), 0
    for key, fit in fits.items():
        for term in TERMS:
            sentence = gradient_sentence(term, fit)
            assert not NONSENSE.search(sentence), (key, sentence)
            if "cannot be told" in sentence:
                continue
            worded += 1
            step = re.search(r"with (\d+) points? more|with (.*) median income", sentence)
            size = int(step[1]) / 100 if step[1] else np.log(INCOMES[step[2]])
            assert size <= ranges[key][term], (key, sentence)
            *effect, low, high = percents(sentence[step.end() :].replace("95% interval", ""))
            assert -75 <= low <= high <= 300, (key, sentence)
            if effect:
                signed = -effect[0] if " less " in sentence else effect[0]
                assert low <= signed <= high and low * high >= 0, (key, sentence)
            else:
                assert low <= 0 <= high or "under 0.1%" in sentence, (key, sentence)
    assert len(fits) > 400 and worded > 2 * len(fits)


def odd_places(dataset):
    table = ba.access(dataset).assign(county=lambda rows: "county:" + rows["county"])
    keys = ["20940", "10540", "37220"]
    for area in ("cbsa", "county"):
        figures = table[table[area] != ""].groupby(area)[["population", "access", "nearest_miles"]]
        figures = figures.mean().assign(people=figures.sum()["population"])
        count = len(figures) if os.environ.get("BANKACCESS_EVERY_PLACE") else 2
        for _, column in figures.items():
            keys += [*column.nsmallest(count).index, *column.nlargest(count).index]
    return list(dict.fromkeys(keys))


def test_the_headline_sentences_make_sense_in_odd_places(national):
    faults = []
    for key in odd_places(national):
        today = select(national, None, key)
        with_offices, rule = today.but(postal="high"), deserts.rules(national)[0]
        said = [access.summary(today), access.postal_summary(with_offices)]
        said += [postal.who_gains(with_offices), deserts.summary(today, rule)]
        with contextlib.suppress(ba.UnavailableError):
            said.append(change_report.summary(change.between(today, 2018), rule))
        for sentence in said:
            falls = re.findall(r"fell by ([\d,.]+%)|\(([\d,.]+%)\)", sentence)
            is_over = any(percents("".join(share))[0] > 100 for share in falls)
            is_wild = any(abs(size) >= 1000 for size in percents(sentence))
            faults += [sentence] * bool(NONSENSE.search(sentence) or is_over or is_wild)
    assert faults == []


def test_a_link_that_cannot_be_told_is_told_nowhere(national):
    place = "20940"  # El Centro, where nearly everyone is Hispanic
    untold = [t for t, step in ba.gradients(national, place=place).steps.items() if not step]
    assert untold
    with_offices = ba.gradients(national, ba.Scenario(postal="high"), place)
    assert not any(with_offices.steps[term] for term in untold)
    summary = ba.how_sure(national, place=place).summary
    assert sum("cannot be told" in sentence for sentence in summary) == len(untold)
