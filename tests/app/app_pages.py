"""What the browser tests do to a server and a page."""

import re
import subprocess
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import psutil
from playwright.sync_api import expect

SECONDS = 120  # to wait at most, on a loaded machine
DESKTOP, PHONE = {"width": 1440, "height": 900}, {"width": 390, "height": 844}
expect.set_options(timeout=SECONDS * 1000)


class Server(NamedTuple):
    address: str
    process: psutil.Process


@contextmanager
def serving(command):
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Server(
                re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())[0], psutil.Process(process.pid)
            )
        finally:
            process.kill()


class Visitor:
    def __init__(self, page, address):
        self.page, self.view = page, page.locator(".tab-pane.active > [id$=_view]")
        page.set_default_timeout(SECONDS * 1000)
        page.goto(address)
        expect(self.view).not_to_be_empty()

    def sees(self, *texts):
        for text in texts:
            expect(self.view).to_contain_text(text)

    def open(self, tab):
        self.page.click(f".nav-link[data-value={tab}]")
        expect(self.view).to_have_id(f"{tab}_view")

    def choose(self, **values):
        for name, value in values.items():
            self.page.select_option(f"#{name}", value)

    def open_power(self, method):
        """The method is chosen first, to spare the simulation for the one that the tab opens on."""
        self.page.select_option("#power_method", method, force=True)
        self.open("power")

    def type(self, **values):
        for name, value in values.items():
            self.page.fill(f"#{name}", str(value))

    def unfold(self, title):
        self.page.locator("summary:visible", has_text=title).click()

    def paste(self, text):
        self.page.check("input[name=source][value=paste]")
        self.type(paste=text)

    def upload(self, content, name="mine.csv"):
        self.page.set_input_files("#upload", {"name": name, "mimeType": "text/csv", "buffer": content})

    def link(self, button):
        expect(self.page.locator(button)).to_have_attribute("href", re.compile("download"))
        return self.page.locator(button).evaluate("link => link.href")

    def download(self, button):
        self.link(button)
        with self.page.expect_download() as event:
            self.page.click(button)
        return Path(event.value.path()).read_bytes()
