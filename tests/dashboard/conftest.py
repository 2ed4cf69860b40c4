import html
import re

import pytest
from streamlit.testing.v1 import AppTest

from bankaccess import topics
from bankaccess.base.paths import APP_ROOT

PAGES = [page.address for page in topics.PAGES]


@pytest.fixture
def open_page(monkeypatch):
    def run(folder, page="map", **link):
        if folder:
            monkeypatch.setenv("BANKACCESS_DATA", str(folder))
        app = AppTest.from_file(str(APP_ROOT / "app.py"), default_timeout=120)
        app.query_params.update({name: str(value) for name, value in link.items()})
        app.run()
        if page != "map":
            app.switch_page(f"pages/{page}.py").run()
        assert not app.exception, "\n".join(
            [*app.exception[0].stack_trace, app.exception[0].message]
        )
        return app

    return run


def text_of(app):
    """Everything the page says in words."""
    blocks = [
        re.sub("(?s)<style>.*</style>|<[^>]+>", " ", element.proto.body)
        for element in app.get("html")
    ]
    alerts = [*app.markdown, *app.info, *app.warning, *app.error, *app.success]
    said = [*map(html.unescape, blocks), *(alert.value.replace("\\", "") for alert in alerts)]
    return " ".join(" ".join(said).replace("\u2060", "").split())
