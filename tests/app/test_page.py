"""The served page in headless Chromium. Set SCREENSHOTS to a folder to keep a picture of each tab."""

import datetime
import io
import os
import re
from pathlib import Path

import pandas as pd
import pytest
from app_pages import DESKTOP, PHONE
from playwright.sync_api import expect

import hanomstats as hs

pytestmark = [pytest.mark.end_to_end, pytest.mark.xdist_group("browser")]

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
SOLVENTS = hs.datasets.load("solvents")
BROKEN_NUMBERS = """() => {
    const walker = document.createTreeWalker(document.querySelector('.tab-pane.active'), NodeFilter.SHOW_TEXT);
    const broken = [], range = document.createRange();
    for (let node; node = walker.nextNode();) {
        if (node.parentElement.closest('pre, .controls')) continue;
        for (const number of node.data.matchAll(/(?<![\\w.])-?\\d[\\d,.]*(e-?\\d+)?/g)) {
            range.setStart(node, number.index);
            range.setEnd(node, number.index + number[0].length);
            if (new Set([...range.getClientRects()].map(box => Math.round(box.top))).size > 1) broken.push(number[0]);
        }
    }
    return broken;
}"""
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
WORDS_OUTSIDE_THE_CODE = """() => {
    const main = document.querySelector('main').cloneNode(true);
    main.querySelectorAll('pre').forEach(code => code.remove());
    return [...main.querySelectorAll('*')].flatMap(tag => [...tag.childNodes]).map(node => node.data).join(' ');
}"""


def check_layout(visitor, shot, whole_chart=True):
    """At both sizes, which costs no second computation."""
    page, view = visitor.page, visitor.view
    expect(page.locator(".shiny-output-error:visible, .busy")).to_have_count(0)
    for size, viewport in {"phone": PHONE, "desktop": DESKTOP}.items():
        page.set_viewport_size(viewport)
        page.evaluate("Promise.all([...document.images].map(image => image.decode())).then(() => scrollTo(0, 0))")
        assert page.evaluate(OVERFLOW) == 0 and page.evaluate(BROKEN_NUMBERS) == []
        if size == "phone":
            data, rest = (page.locator(part).bounding_box() for part in ("aside", "main"))
            assert data["y"] + data["height"] <= rest["y"] + 1
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=Path(folder, f"{shot}-{size}.png"), full_page=size == "phone")
    for part in view.locator(".verdict, .chart img").all():
        box = part.bounding_box()
        assert box["y"] + (box["height"] if whole_chart else min(box["height"], 400)) <= DESKTOP["height"]
    assert not re.findall(r"\w+_\w+|\w+\(\)|\w=\S|[a-z](?:ANOM|MCC)", page.evaluate(WORDS_OUTSIDE_THE_CODE))


def test_every_tab_fits_the_screen_and_speaks_plain_words(visit):
    visitor = visit()
    visitor.sees("hs.BehrensFisherANOM(")
    expect(visitor.page.locator("#chart_advice")).to_contain_text("Advised: Behrens–Fisher. Every group has 5 or more")
    expect(visitor.view.locator(".verdict, .chart img")).to_have_count(2)
    texts = {"chart": "0.2453", "data": "31 rows", "describe": "0.1208", "control": "Brand 2 - Brand 1"}
    texts |= {"contrasts": "Brand 4 - Brand 3", "tests": "0.2316", "pairs": "0.0162", "critical": "2.911526"}
    for tab, text in texts.items():
        visitor.open(tab)
        visitor.sees(text)
        check_layout(visitor, tab)
    visitor.open_power("single-stage")
    visitor.type(power_difference=2)
    visitor.sees("take 12 in each of 4 groups")
    check_layout(visitor, "power")
    visitor.open("stages")
    visitor.choose(example="fungicide_stage1")
    visitor.sees("Enter the difference")
    visitor.type(alpha=0.1, stages_delta=1.41421356, stages_power=0.85)
    visitor.sees("w = 4.9627")
    check_layout(visitor, "stages")


def test_crossed_factors_have_their_numbers_on_the_page_and_in_the_download(visit):
    visitor = visit()
    visitor.choose(example="adhesion_stage1")
    visitor.sees("hs.WelchANOM(", "Main effect of ph")
    check_layout(visitor, "factorial", whole_chart=False)
    visitor.choose(chart_panel="ph")
    visitor.sees("within='ph'", "catalyst at ph = 4")
    check_layout(visitor, "within")
    effects = pd.read_csv(io.BytesIO(visitor.download("#chart_effects")))
    assert effects["part"].value_counts().to_dict() == {"anova": 3, "main effect": 7, "interaction": 12, "within": 12}
    visitor.page.click("#chart_advice >> text=single-stage")
    visitor.sees("hs.TwoWayHANOM(")
    visitor.open("control")
    visitor.choose(control_method="welch", control_label="2:1", control_scale="ratio")
    visitor.sees("1:1 / 2:1")


def test_upload_read_and_download(visit, tmp_path):
    visitor, other = visit(), visit()
    visitor.upload(SOLVENTS.to_csv(index=False, sep=";", decimal=",").encode("utf-16"))
    visitor.sees("hs.read_table('mine.csv')")
    visitor.page.click("#chart_advice >> text=modified")
    visitor.sees("0.0281")
    assert b"Solvent 3,24," in visitor.download("#chart_table")
    assert visitor.download("#chart_png").startswith(b"\x89PNG")
    assert b"<svg" in visitor.download("#chart_svg") and visitor.download("#chart_pdf").startswith(b"%PDF")
    report = visitor.download("#chart_report").decode()
    for text in ("2.5536", hs.__version__, str(datetime.date.today().year), "from mine.csv", "Method: Modified"):
        assert text in report
    # The other visitor still has the example, and no upload.
    assert b"Solvent" not in other.download("#chart_table")
    assert other.download("#example_file").startswith(b"strength,brand\n21.4,Brand 1")
    other.page.check("input[name=source][value=upload]")
    other.sees("Upload a file")
    (large := tmp_path / "large.csv").write_bytes(b"y,g\n" + b"1,a\n" * 5_100_000)
    other.page.set_input_files("#upload", large)
    expect(other.page.locator("#upload_progress")).to_contain_text("over 20 MB")


def test_labels_stay_text_and_problems_show_in_plain_words(visit):
    visitor = visit()
    data = hs.datasets.load("rebar").replace({"Brand 1": "<b id=bold>x</b>", "Brand 2": "=1+1"}).sort_values("strength")
    visitor.choose(chart_method="single-stage")
    visitor.upload(data.set_axis(["1/0", "<i id=bold>g"], axis=1).to_csv(index=False).encode())
    visitor.sees(re.compile("sorted within groups.*“Split: At random”"))
    assert b"\n'=1+1," in visitor.download("#chart_table") and b"<b id" not in visitor.download("#chart_report")
    for tab in ("data", "pairs", "control", "chart"):
        visitor.open(tab)
        visitor.sees("<b id=bold>x</b>")
        expect(visitor.page.locator("#bold")).to_have_count(0)
    visitor.upload(b"a;b\n1,234;2,345\n3,500;4,100\n2,250;3,125\n")
    expect(visitor.view.locator(".alert-danger")).to_contain_text("Decimal mark")
    visitor.unfold("File options")
    visitor.choose(decimal=",")
    visitor.sees("6 in 2 groups")
    visitor.type(alpha=5)
    expect(visitor.view.locator(".alert-danger")).to_contain_text("between 0 and 1")
    visitor.type(alpha=0.05)
    visitor.upload(SOLVENTS.to_csv(index=False).encode(), "another.csv")
    visitor.sees("hs.read_table('another.csv')", "2.4313")


def test_sheets_are_listed_and_uploading_again_keeps_the_columns(visit):
    def workbook(rows):
        with pd.ExcelWriter(buffer := io.BytesIO()) as writer:
            hs.datasets.load("rebar").to_excel(writer, sheet_name="Bars", index=False)
            wider = SOLVENTS.assign(twice=2 * SOLVENTS["destroyed"], day=["Mon", "Tue"] * 35)
            wider[:rows].to_excel(writer, sheet_name="Fungi", index=False)
        return buffer.getvalue()

    visitor = visit()
    visitor.upload(workbook(70), "book.xlsx")
    visitor.sees("of the sheet 'Bars'")
    visitor.choose(sheet="Fungi")
    visitor.sees("Choose the response", "70 rows, 4 columns", "Tue")
    visitor.choose(response="twice", group="solvent")
    visitor.unfold("Blocks")
    visitor.page.check("#blocks input[value=day]")
    visitor.sees("blocks=data[['day']]", "70 in 4 groups")
    visitor.upload(workbook(68), "book.xlsx")
    visitor.sees("68 in 4 groups", "data['twice']", "blocks=data[['day']]")


def test_pasted_counts_and_columns(visit):
    visitor = visit()
    visitor.paste("line\tbad\tmade\nA\t6\t400\nB\t4\t250\nC\t5\t500\nD\t10\t300\nE\t1\t350\n")
    visitor.sees("Read rows 2-6 (header in row 1)")
    visitor.choose(layout="long", response="bad", group="line")
    visitor.unfold("counts")
    visitor.choose(trials="made")
    visitor.sees("hs.ProportionANOM", "0.0340")
    check_layout(visitor, "proportions")
    visitor.open("control")
    visitor.sees("compared on the Chart tab")
    visitor.open("chart")
    visitor.paste("Run,A\n1,2.5\n2,1.5\n3,4.5\n4,3.1\n5,2.2\n")
    visitor.sees("5 rows, 2 columns")
    visitor.choose(layout="wide")
    visitor.page.check("#wide input[value=Run]")
    visitor.sees("10 in 2 groups", "'Run' looks like row numbers")


def test_summaries_groups_in_rows_and_what_was_read(visit):
    visitor = visit()
    visitor.upload((INPUTS / "summaries.csv").read_bytes())
    visitor.sees("35 in 3 groups")
    visitor.choose(chart_method="single-stage")
    expect(visitor.view.locator(".alert-danger")).to_contain_text(re.compile("holds summaries.*“Welch-type”"))
    visitor.choose(chart_method="welch")
    visitor.upload((INPUTS / "mean_row.csv").read_bytes())
    visitor.sees("Left out: row 6, statistics ('Mean'); the column 'Rep'.")
    assert b"Read rows 2-5 (header in row 1)" in visitor.download("#chart_report")
    visitor.upload((INPUTS / "groups_in_rows.csv").read_bytes())
    visitor.sees("Each row is a group")
    visitor.unfold("File options")
    visitor.page.check("#rows")
    visitor.sees("12 in 3 groups")
    visitor.unfold("More options")
    visitor.type(chart_ylabel="mg")
    visitor.sees("ylabel='mg'")
    visitor.paste("g,y\na,1\na,2\nb,4\nb,6\n")  # neither option was meant for this table
    visitor.sees("4 in 2 groups", "results.plot()")
