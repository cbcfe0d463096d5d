"""The web app: its views directly, and the served page in headless Chromium."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

import hanomstats as hs
from hanomstats.app.views import VIEWS
from hanomstats.shells.analysis import Data
from hanomstats.shells.columns import Columns
from hanomstats.shells.tables import Table

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=30_000)

INPUTS = {
    "alpha": 0.1,
    "describe_kind": "qq",
    "chart_method": "modified",
    "chart_rule": "exact",
    "chart_split": "random",
    "control_method": "welch",
    "control_label": "Solvent 2",
    "control_alternative": "less",
    "tests_kind": "box",
    "pairs_method": "dunnett-t3",
    "stages_verb": "plan",
    "stages_goal": "chart",
    "stages_delta": 1,
    "stages_power": 0.9,
}


@pytest.mark.parametrize("name", ["describe", "chart", "control", "tests", "pairs", "stages"])
def test_the_shown_code_reproduces_the_view(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    response, group, file = "y'] + exit() + ['", 'g" ~ \\', "it's.csv"
    hs.datasets.load("fungicide_stage1").set_axis([response, group], axis=1).to_csv(file, index=False)
    view = VIEWS[name](lambda: Data(Table.read(file, file, {}), Columns(response, (group,))), INPUTS.get)
    scope = {}
    exec(view.code, scope)
    results = scope["results"].diagnostics() if name == "describe" else scope["results"]
    pd.testing.assert_frame_equal(
        results.pairwise("dunnett-t3") if name == "pairs" else results.summary_frame(), view.table
    )


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if path is None:
        pytest.skip("no Chromium on the PATH; install it, or set CHROMIUM to a browser's path")
    flags = [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture(scope="module")
def address(browser):
    command = [sys.executable, "-m", "hanomstats", "app", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
        finally:
            server.kill()


@pytest.fixture
def visit(browser, address):
    contexts = []

    def visit():
        contexts.append(browser.new_context(viewport={"width": 1500, "height": 1000}))
        page = contexts[-1].new_page()
        page.goto(address)
        expect(page.locator("#chart_view")).to_contain_text("0.8530")
        return page

    yield visit
    for context in contexts:
        context.close()


def upload(page, content, name="mine.csv"):
    page.set_input_files("#upload", {"name": name, "mimeType": "text/csv", "buffer": content})


def download(page, button):
    expect(page.locator(button)).to_have_attribute("href", re.compile("download"))
    with page.expect_download() as event:
        page.click(button)
    return Path(event.value.path()).read_bytes()


def tab(page, name):
    page.click(f".nav-link[data-value={name}]")
    return page.locator(f"#{name}_view")


def test_upload_read_and_download(visit):
    page, other = visit(), visit()
    upload(page, hs.datasets.load("solvents").to_csv(index=False, sep=";", decimal=",").encode("utf-16"))
    view = page.locator("#chart_view")
    expect(view).to_contain_text("2.4313")
    expect(view).to_contain_text("hs.read_table('mine.csv')")
    page.select_option("#chart_method", "modified")
    expect(view).to_contain_text("0.0281")
    assert b"Solvent 3,24," in download(page, "#chart_table")
    assert download(page, "#chart_png").startswith(b"\x89PNG")
    assert b"2.5536" in download(page, "#chart_report")
    # The other visitor still has the example, and no upload.
    assert b"Solvent" not in download(other, "#chart_table")
    assert download(other, "#example_file").startswith(b"strength,brand\n21.4,Brand 1")
    other.check("input[name=source][value=upload]")
    expect(other.locator("#chart_view")).to_contain_text("Upload a file")


def test_every_tab(visit, tmp_path):
    page, shots = visit(), Path(os.environ.get("SCREENSHOTS", tmp_path))

    def check(name, text, shot=None):
        expect(tab(page, name)).to_contain_text(text)
        page.wait_for_function("!document.documentElement.classList.contains('shiny-busy')")
        expect(page.locator(".shiny-output-error:visible")).to_have_count(0)
        page.screenshot(path=shots / f"{shot or name}.png", animations="disabled")

    for name, text in {"describe": "0.1208", "tests": "0.2316", "pairs": "0.0162", "critical": "2.911526"}.items():
        check(name, text)
    check("control", "Brand 2 - Brand 1")
    page.select_option("#control_label", "Brand 3")
    check("control", "Brand 4 - Brand 3")
    tab(page, "power")
    page.fill("#power_difference", "2")
    check("power", "take 12 in each of 4 groups")
    page.select_option("#power_unknown", "nobs")
    page.fill("#power_k_groups", "5")
    page.fill("#power_power", "0.9")
    page.select_option("#power_rule", "published")
    check("power", re.compile("With 36 in each of 5 groups.* and real power 0.(79|80)"), "conditional")
    page.select_option("#example", "solvents")
    check("chart", "2.4313")
    page.select_option("#example", "fungicide_stage1")
    check("stages", "Enter the difference")
    page.fill("#alpha", "0.1")
    page.fill("#stages_delta", "1.41421356")
    page.fill("#stages_power", "0.85")
    check("stages", "w = 4.9627")
    page.select_option("#example", "adhesion_stage1")
    expect(page.locator("#second")).to_have_value("ph")
    check("chart", "Two-way analysis of means", "two-way")
    page.select_option("#chart_panel", "1")
    check("chart", "within='ph'", "within")
    check("tests", "one factor", "prompt")


def test_labels_stay_text_and_problems_show_in_plain_words(visit):
    page, view = (page := visit()), page.locator("#chart_view")
    data = hs.datasets.load("rebar").replace({"Brand 1": "<b id=bold>x</b>", "Brand 2": "=1+1"}).sort_values("strength")
    upload(page, data.set_axis(["1/0", "<i id=bold>g"], axis=1).to_csv(index=False).encode())
    expect(view.locator(".alert-warning")).to_contain_text(re.compile("sorted within groups.*“Split: At random”"))
    expect(view).to_contain_text("<b id=bold>x</b>")
    assert b"\n'=1+1," in download(page, "#chart_table") and b"<b id" not in download(page, "#chart_report")
    expect(tab(page, "control")).to_contain_text("<b id=bold>x</b>")
    expect(page.locator("#bold")).to_have_count(0)
    tab(page, "chart")
    upload(page, b"a;b\n1,234;2,345\n3,500;4,100\n2,250;3,125\n")
    expect(view.locator(".alert-danger")).to_contain_text("Decimal mark")
    page.get_by_text("File options", exact=True).click()
    page.select_option("#decimal", ",")
    expect(view).to_contain_text("6 in 2 groups")
    page.fill("#alpha", "5")
    expect(view.locator(".alert-danger")).to_contain_text("between 0 and 1")


def test_the_page_asks_where_it_cannot_guess_and_keeps_the_answer(visit):
    page = visit()
    upload(page, b"A,B,C\n3,4,1\n4,5,3\n3,2,2\n4,5,5\n2,4,1\n4,3,2\n")
    expect(page.locator("#chart_view")).to_contain_text("Choose the response")
    page.select_option("#layout", "wide")
    expect(page.locator("#chart_view")).to_contain_text("18 in 3 groups")
    page.get_by_text("File options", exact=True).click()
    page.select_option("#decimal", ".")
    expect(page.locator("#chart_view")).to_contain_text("decimal='.'")
    upload(page, hs.datasets.load("solvents").to_csv(index=False, sep=";", decimal=",").encode())
    expect(page.locator("#chart_view")).to_contain_text("2.4313")


def test_a_column_of_row_numbers_taken_as_a_group_is_warned_of(visit):
    page = visit()
    upload(page, b"Run,A\n1,2.5\n2,1.5\n3,4.5\n4,3.1\n5,2.2\n")
    expect(page.locator("#chart_view")).to_contain_text("Choose the response")
    page.select_option("#layout", "wide")
    page.check("#wide input[value=Run]")
    expect(page.locator("#chart_view")).to_contain_text("10 in 2 groups")
    expect(page.locator("#chart_view")).to_contain_text("'Run' looks like row numbers")


def test_a_large_upload_is_refused(visit):
    page = visit()
    upload(page, b"y,g\n" + b"1,a\n" * 5_100_000)
    expect(page.locator("#upload_progress")).to_contain_text("over 20 MB")


def test_summaries_groups_in_rows_and_what_was_read(visit):
    page, inputs = visit(), Path(__file__).parents[1] / "data" / "inputs"
    view = page.locator("#chart_view")
    upload(page, (inputs / "summaries.csv").read_bytes())
    expect(view.locator(".alert-danger")).to_contain_text(re.compile("holds summaries.*“Welch-type”"))
    page.select_option("#chart_method", "welch")
    expect(view).to_contain_text("35 in 3 groups")
    upload(page, (inputs / "mean_row.csv").read_bytes())
    expect(view).to_contain_text("Left out: row 6, statistics ('Mean'); the column 'Rep'.")
    assert b"Read rows 2-5 (header in row 1)" in download(page, "#chart_report")
    upload(page, (inputs / "groups_in_rows.csv").read_bytes())
    expect(view).to_contain_text("Each row is a group")
    page.get_by_text("File options", exact=True).click()
    page.check("#rows")
    expect(view).to_contain_text("12 in 3 groups")
