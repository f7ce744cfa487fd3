from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from tests.site.rig import running_site

expect.set_options(timeout=20_000)


@pytest.fixture
def site(tmp_path):
    with running_site(tmp_path, base_url=True) as running:
        yield running


@pytest.fixture
def phone(browser):
    """phone(**options) opens a fresh tab.

    A script error, or anything that the page's policy blocks, fails the test.
    """
    errors = []
    with ExitStack() as contexts:

        def open_tab(**options):
            options = {
                "viewport": {"width": 320, "height": 568},
                "service_workers": "block",
            } | options
            tab = contexts.enter_context(browser.new_context(**options)).new_page()
            tab.on("pageerror", errors.append)
            tab.on(
                "console",
                lambda line: "Content Security Policy" in line.text and errors.append(line.text),
            )
            return tab

        yield open_tab
    assert not errors
