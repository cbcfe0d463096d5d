import shlex
from pathlib import Path

import pytest

import hanomstats as hs
from hanomstats.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    bars = hs.datasets.load("rebar")
    bars.to_csv("bars.csv", index=False)
    bars.to_excel("bars.xlsx", index=False)
    bars.assign(row=bars.groupby("brand").cumcount()).pivot(index="row", columns="brand", values="strength").to_csv(
        "wide.csv", index=False
    )
    bars.rename(columns={"strength": "count", "brand": "dose"}).replace("Brand 2", "Vehicle").to_csv(
        "doses.csv", index=False
    )
    for name, file in (("adhesion_stage1", "lens"), ("fungicide_stage1", "first"), ("five_groups", "five")):
        hs.datasets.load(name).to_csv(f"{file}.csv", index=False)

    trial = hs.datasets.load("solvents").rename(columns={"solvent": "dose"}).query("dose != 'Solvent 4'")
    trial.replace({"Solvent 1": "high", "Solvent 2": "low", "Solvent 3": "none"}).to_csv("trial.csv", index=False)
    Path("mine.csv").write_text("contrast,none,low,high\nany dose,-1,1/2,1/2\n")
    Path("lines.csv").write_text("line,defects,units\nA,6,400\nB,4,250\nC,5,500\nD,10,300\nE,1,350\n")

    def run(line):
        try:
            status = main(shlex.split(line))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
