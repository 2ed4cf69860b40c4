import os
from urllib.parse import parse_qsl, urlsplit

import bankaccess as ba
from tests.browser.harness import Tab, serving


def upload(tab, text):
    file = {"name": "*mine* :smile:.csv", "mimeType": "text/csv", "buffer": text.encode()}
    tab.page.locator("input[type=file]").first.set_input_files(file)


def test_an_upload_is_previewed_mapped_and_used_for_that_viewer_only(tab, browser, url):
    tab.open(f"{url}/data")
    upload(tab, "name;north;lon\n<b>Mine</b>;41,85;-87,78\n")
    tab.page.get_by_role("cell", name="<b>Mine</b>").wait_for()
    tab.page.get_by_text("*mine* :\u2060smile:.csv has no latitude column").wait_for()
    tab.page.get_by_role("combobox", name="Latitude").click()
    tab.page.get_by_role("option", name="north").click()
    tab.page.get_by_role("button", name="Replace the branches").click()
    tab.page.get_by_text("in place of the dataset's branches").wait_for()
    tab.page.get_by_role("link", name="Map", exact=True).click()
    tab.page.get_by_text("branches: 1 from *mine* :smile:.csv").first.wait_for()

    other = Tab(browser)
    other.open(f"{url}/methods")
    other.page.get_by_role("link", name="Gradients").click()
    other.page.get_by_text("FDIC branches 2023").first.wait_for()
    assert "mine*" not in other.page.inner_text("body")
    other.context.close()


def test_the_banners_button_loads_real_data_or_says_what_failed(tab, publishers, toy):
    publishers.faults = {"MapServer": [404] * 9}
    with serving() as server:
        tab.open(f"{server.url}/data")
        tab.page.get_by_role("button", name="Load real data").click()
        tab.page.get_by_text("CenPop2020_Mean_BG.txt").wait_for()  # only 2010 is published here
        assert os.environ["BANKACCESS_HOME"] in tab.page.inner_text("body")

        tab.page.get_by_text("The paper's (2019").click()
        tab.settle()
        tab.page.get_by_role("button", name="Download and build").click()
        tab.page.get_by_text("Could not be downloaded: Post offices;").wait_for()
        tab.page.get_by_text(f"{len(toy.centers)} block groups on 2010").wait_for()
        tab.until(lambda: "Simulated sample" not in tab.page.inner_text("body"))
        publishers.log.clear()
        tab.page.get_by_role("button", name="Use ZIP-code points").first.click()
        tab.page.get_by_text("Could not be downloaded: Credit union offices;").wait_for()
        assert ba.open_dataset().manifest.post_offices_stand_in
        assert not publishers.asked("CenPop") + publishers.asked("b19013")


def map_view(tab):
    tab.page.get_by_role("button", name="Copy link").click()
    tab.page.get_by_role("button", name="Copied").wait_for()
    link = tab.page.evaluate("navigator.clipboard.readText()")
    return dict(parse_qsl(urlsplit(link).query))["view"]


def test_the_map_comes_first_and_the_view_outlasts_a_restart_and_the_rest(tab, publishers):
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    publishers.faults = {"MapServer": ["hang"], "ers.usda.gov": ["hang"]}
    with serving() as server:
        tab.open(f"{server.url}/data")
        tab.page.get_by_text("The paper's (2019").click()
        tab.settle()
        tab.page.get_by_role("button", name="Download and build").click()
        tab.page.get_by_text("The map is real").wait_for()
        tab.page.get_by_role("link", name="Postal banking").click()
        tab.page.get_by_text("That source is still downloading").wait_for()
        tab.until(lambda: bool(publishers.asked("MapServer") and publishers.asked("ers.usda")))

    with serving() as server:
        tab.open(f"{server.url}/deserts?place=IL&postal=high&radius=12")
        tab.page.get_by_text("deserts use one distance everywhere").wait_for()
        assert "postal=high is not applied yet" in tab.page.inner_text("body")
        assert "shown instead" not in tab.page.inner_text("body")
        tab.until(lambda: tab.link.get("postal") == "high")
        tab.page.get_by_role("button", name="Zoom in").click()
        tab.page.wait_for_timeout(1000)
        view = map_view(tab)

        tab.page.get_by_role("button", name="Go on downloading").click()
        tab.page.get_by_text("Could not be downloaded: Credit union offices;").wait_for()
        tab.settle()
        assert "waits for" not in tab.page.inner_text("body")
        assert tab.link.items() >= {"place": "IL", "postal": "high", "radius": "12"}.items()
        assert "rule" not in tab.link  # the default, which is now by kind of area
        assert map_view(tab) == view


def test_estimates_made_on_the_page_become_a_quality_model(tab, toy, build, tmp_path):
    build(toy)
    with serving("--data", tmp_path / "dataset") as server:
        tab.open(f"{server.url}/estimation")
        tab.page.get_by_role("button", name="Estimate", exact=True).click()
        tab.page.get_by_text("SIMULATED VISITS. Distance decay is").wait_for()
        tab.page.get_by_role("cell", name="Naive least squares").wait_for()
        tab.page.get_by_role("button", name="Save these estimates").click()
        tab.page.get_by_text("replaces the saved ones").wait_for()
        tab.open(f"{server.url}/segregation?quality=visits")
        tab.page.get_by_role("cell", name="published counts").first.wait_for()
