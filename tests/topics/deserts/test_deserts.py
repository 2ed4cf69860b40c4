import numpy as np
import pytest

import bankaccess as ba
from bankaccess.measure.selection import select
from bankaccess.topics.deserts import model as deserts
from tests import plain


@pytest.mark.parametrize("rule", ["area", "flat"])
def test_deserts_equal_a_count_of_the_branches_within_each_limit(toy, dataset, rule):
    homes, banks = dataset.block_groups, plain.full_service(toy, 2023)
    limit = np.array([{1: 2, 2: 5, 3: 5}.get(c, 10) if rule == "area" else 10 for c in homes.ruca])

    def within(lat, lon):
        return (plain.haversine(homes.lat, homes.lon, lat, lon) <= limit[:, None]).sum(axis=1)

    count = within(banks.SIMS_LATITUDE, banks.SIMS_LONGITUDE)
    reached = (count == 0) & (within(toy.offices.lat, toy.offices.lon) > 0)
    selection = select(dataset, ba.Scenario(radius=3, postal="high"))
    table = deserts.people_in_deserts(selection, rule).set_index("group")
    for name, flags in {
        "desert": count == 0,
        "one_closure": count == 1,
        "reached": reached,
    }.items():
        assert flags.any()
        assert (getattr(deserts.classify(selection, rule), name) == flags).all()
        assert table.loc["Everyone", name] == homes.population[flags].sum()
        assert table.loc["Asian", name] == pytest.approx(
            (homes.population * homes.asian)[flags].sum()
        )
