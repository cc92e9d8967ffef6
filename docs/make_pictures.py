"""Draw the manual's pictures from the synthetic demos."""

from pathlib import Path

from playwright.sync_api import sync_playwright

from hydrocore.home import dashboard_folder
from tests.browser.chromium import launch
from tests.browser.driver import Visitor, serve

FOLDER = Path(__file__).with_name("pictures")
# Each picture's page, and the folder of its files where it is not of the dashboard's own demo.
PICTURES = {
    "loads": ("Daily_loads", None),
    "sensor": ("Daily_loads", "sensor"),
    "compare": ("Compare_methods", None),
    "rating": ("LQ_curve", None),
    "trend": ("Trends_and_targets", None),
    "supply": ("Supply_model", None),
    "oxygen": ("Oxygen", None),
    "metabolism": ("Metabolism", None),
    "region": ("Region", None),
}

if __name__ == "__main__":
    with serve() as server, sync_playwright() as playwright:
        browser = launch(playwright)
        Visitor(browser, server.address).open("Daily_loads").page.screenshot(path=FOLDER / "dashboard.png")
        for name, (page, demo) in PICTURES.items():
            visitor = Visitor(browser, server.address, viewport={"width": 1280, "height": 1000})
            if demo:
                visitor.open().upload(*sorted((dashboard_folder() / "data" / demo).glob("*.csv")))
                visitor.go(page.replace("_", " "))
            else:
                visitor.open(page)
            visitor.page.locator(".st-key-main").screenshot(path=FOLDER / f"{name}.png")
            visitor.page.context.close()
