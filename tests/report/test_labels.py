"""Shortened labels keep the words that tell them apart."""

import pytest
from chart_cases import COLUMN, faults

import hanomstats as hs
from hanomstats.report.fitting.shorten import shorten_all

ARMS = [("extended-release", 1), ("extended-release", 2), ("immediate-release", 1), ("placebo", 1)]
PATIENTS = [f"Patients receiving the {arm} formulation twice daily, site {site}" for arm, site in ARMS]


@pytest.mark.parametrize(
    ("labels", "most", "first"),
    [
        (PATIENTS, 26, "extended-release site 1"),
        (PATIENTS, 11, "extended…1"),
        (PATIENTS, 7, "exten…1"),
        ([*PATIENTS, "Control"], 16, "Patien…extend…1"),
        (["Drug 10 mg extended release", "Drug 10 mg immediate release"], 16, "10 mg extended"),
        (["Drug 10 mg extended release", "Drug 10 mg immediate release"], 9, "extended"),
        (["cohort_2024_extended_site1", "cohort_2024_immediate_site2"], 11, "exten…site1"),
        (["Compound at 0.001 mg/kg", "Compound at 0.01 mg/kg"], 7, "0.001"),
        (["SampleNumber0012", "SampleNumber0113"], 11, "Sample…0012"),
    ],
)
def test_what_tells_labels_apart_is_kept(labels, most, first):
    short = shorten_all(labels, most)
    assert short[0] == first and len(set(short)) == len(labels)


def test_a_chart_at_column_width_names_each_arm():
    figure = hs.ANOM().fit({label: [i, i + 1, i + 3] for i, label in enumerate(PATIENTS)}).plot(figsize=COLUMN)
    assert faults(figure) == []
    for label, (arm, site) in zip(figure.axes[0].get_xticklabels(), ARMS, strict=True):
        assert arm[:5] in label.get_text() and label.get_text().endswith(str(site))
