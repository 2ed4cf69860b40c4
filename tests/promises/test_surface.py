"""Names, flags, keys, columns, addresses and link settings of 3ea8a23 keep working."""

import json
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from tests.promises.surface import DATA, HERE, surface

APP = Path(__file__).parents[2] / "app.py"
ADDRESSES = [
    *("postal", "gradients", "deserts", "change", "compare", "sure", "competition", "planner"),
    *("sites", "estimation", "segregation", "history", "travel", "broadband", "data", "methods"),
]
# A value for every setting.
LINK = (
    "place=IL postal=high year=2018 beta=1.1 radius=7 quality=equal deciles=nation "
    "palette=rainbow branches=1 offices=1 streets=1 cores=1 age=1 cluster=county outcome=demand "
    "sites=3 objective=equity priority=access weight=3 rollout=2 topic=merger by=bank "
    "market=county uncapped=0 buyer=1 target=3 eta=5 theta=3 gamma=0.5 curvature=0.3 "
    "travel=montecarlo cost=2 instrument=neighbourhood centre=170310001001 broadband=model low=2 "
    "floor=4 coefficients=published margin=1.5 profile=170310001001 rule=flat since=2023 other=IN "
    "micro=1 present=1"
)


def test_everything_released_is_still_there(tmp_path):
    released, now = json.loads((HERE / "surface_1.json").read_text()), surface(tmp_path)
    lost = {name: sorted(set(parts) - set(now.get(name, ()))) for name, parts in released.items()}
    assert {name: parts for name, parts in lost.items() if parts} == {}


@pytest.fixture
def app(monkeypatch):
    monkeypatch.setenv("BANKACCESS_DATA", str(DATA))
    return AppTest.from_file(str(APP), default_timeout=120)


def test_every_released_page_address_is_routed(app):
    routed = {page["url_pathname"] for page in app.run()._registered_pages.values()}
    assert routed >= {"", *ADDRESSES}


@pytest.mark.parametrize("text", [LINK, "place=16980 tour=1 by=holding market=metro uncapped=1"])
def test_every_released_link_setting_is_understood(app, text):
    link = dict(pair.split("=") for pair in text.split())
    app.query_params.update(link)
    app.run()
    assert not app.exception
    assert not [alert.value for alert in app.warning if "is shown instead" in alert.value]
    for name, given in link.items():
        value = app.session_state[name]
        assert (value if isinstance(value, str) else f"{value:g}") == given, name
