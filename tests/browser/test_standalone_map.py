import io

import numpy as np
from PIL import Image

import bankaccess as ba
from tests.browser.harness import deciles_in


def test_the_saved_map_draws_every_decile_and_a_tooltip_offline(tab, dataset, tmp_path):
    ba.map(dataset, None, "IL").to_html(tmp_path / "map.html")
    tab.page.goto((tmp_path / "map.html").as_uri())
    canvas = tab.page.locator("#deck-container")

    def drawn():
        found = deciles_in(np.asarray(Image.open(io.BytesIO(canvas.screenshot())).convert("RGB")))
        return found if len(np.unique(found)) == 11 else None

    y, x = np.argwhere(tab.until(drawn) == 10)[0].tolist()
    tab.page.mouse.move(x + 1, canvas.bounding_box()["y"] + y + 2, steps=3)
    tab.page.get_by_text("Access score:").wait_for()
    assert "Bank access: Illinois" in tab.page.inner_text("body")
