"""What a user's type checker sees."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import hanomstats as hs
from hanomstats.anom import interface

SCRIPT = """\
import hanomstats as hs

results = hs.HANOM(method="welch").fit([1.0], [1])
center: float = results.center + results.main_effects["A"].pvalue + results.interactions["A:B"].pvalue
results.anova(test="ats"), results.anova(n_sim=1000), results.within("A", "B"), results.plot(which="cells")
hs.ANOM().fit([1.0], [1]).cells.summary()
results.pvalu
text: str = results.center
"""


@pytest.mark.slow
def test_mypy_sees_the_attributes_and_flags_a_misspelt_one(tmp_path, monkeypatch):
    (tmp_path / "script.py").write_text(SCRIPT)
    monkeypatch.setenv("MYPYPATH", str(Path(hs.__file__).parents[1]))
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", "script.py"]
    out = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False).stdout
    assert re.findall(r"script.py:(\d+): error.*\[(.*)\]", out) == [("7", "attr-defined"), ("8", "assignment")]


def test_every_declared_attribute_exists():
    data = hs.datasets.load("adhesion_stage1")
    kinds = [kind.from_formula("adhesion ~ catalyst * ph", data).fit() for kind in (hs.HANOM, hs.WelchANOM)]
    declared = set(re.findall(r"^ {8}(?:def )?(\w+)[:(]", Path(interface.__file__).read_text("utf-8"), re.MULTILINE))
    added = {name for results in kinds for name in dir(results) if not name.startswith("_")}
    assert declared - {"plot"} == added - set(dir(interface.ChartResults))
