import os
import shutil
import sys

import pytest
from playwright.sync_api import sync_playwright

from tests.fronts import serving


@pytest.fixture(scope="module")
def browser():
    names = (os.environ.get("LABDB_TEST_BROWSER"), "chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, filter(None, names))), None)
    if not program:
        pytest.skip("no Chromium is on the PATH or named by LABDB_TEST_BROWSER")
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update"]
        yield playwright.chromium.launch(executable_path=program, args=flags)


@pytest.fixture
def page(browser, lab, database):
    """A tab on ``labdb serve``. An error in its console fails the test."""
    with serving([sys.executable, "-m", "labdb", "--db", database, "serve"]) as address:
        tab, errors = browser.new_page(base_url=address), []
        tab.on("console", lambda message: message.type == "error" and errors.append(message.text))
        tab.on("pageerror", errors.append)
        yield tab
        tab.close()
    assert errors == []
