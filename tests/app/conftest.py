"""Servers on the loopback address, and visitors in headless Chromium."""

import os
import shutil
import sys

import pytest
from app_pages import DESKTOP, Visitor, serving
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="package")
def chromium():
    path = os.environ.get("CHROMIUM") or next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if path is None:
        pytest.skip("no Chromium on the PATH; install it, or set CHROMIUM to a browser's path")
    return path


@pytest.fixture(scope="module")  # its event loop would be in the way of other modules' tests
def browser(chromium):
    flags = [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=flags)


@pytest.fixture(scope="package")
def server(chromium):
    with serving([sys.executable, "-m", "hanomstats", "app", "--port", "0", "--no-browser"]) as server:
        yield server


@pytest.fixture
def visit(browser, server):
    contexts = []

    def visit(address=server.address, viewport=DESKTOP):
        contexts.append(browser.new_context(viewport=viewport))
        return Visitor(contexts[-1].new_page(), address)

    yield visit
    for context in contexts:
        context.close()
