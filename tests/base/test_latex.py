"""Every export, compiled by pdfLaTeX in a bare `article`."""

import os
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

import robeda_nb as rb
from robeda_nb.base.latex import as_latex, fragment
from robeda_nb.base.latex_letters import width_of
from robeda_nb.cli import main
from tests.classes import whole_class
from tests.results import AWKWARD, ORDINARY, noise

LABELS = ["≥65", "10 μg", "CO₂", "Zoë's ½ °C", "пшеница", "小麦 🌾", "a--b", "W" * 70, "x " * 90]
EVERY_LETTER = [*range(0x530), *range(0x1E00, 0x2300), 0xFB01, 0x4E00, 0xD800, 0x1F33E]


@pytest.fixture
def compiled(tmp_path):
    """The log, of a run with no error, no missing letter, and nothing that sticks out."""
    if not shutil.which("pdflatex"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("This needs pdflatex on PATH.")

    def run(body, size="10pt"):
        document = rf"\documentclass[{size}]{{article}}\begin{{document}}{body}\end{{document}}"
        (tmp_path / "trial.tex").write_text(document, encoding="utf-8")
        command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "trial"]
        status = subprocess.run(command, cwd=tmp_path, capture_output=True).returncode
        log = (tmp_path / "trial.log").read_text(encoding="latin-1")
        assert re.findall(r"^(?:!|Overfull|Missing character).*\n.*", log, re.M) == []
        assert status == 0
        return log

    return run


def test_the_check_can_fail(compiled):
    for body in ("≥65", rf"\noindent\mbox{{{'m' * 50}}}"):
        with pytest.raises(AssertionError):
            compiled(body)


def test_every_kind_of_result(compiled, tmp_path):
    results = [make() for make in ORDINARY.values()]
    results += [rb.marks(whole_class(tmp_path / "class", 3)), rb.read_table("a;b;c\nx;1;2\ny;3;5")]
    latex = "".join(result.to_latex() for result in results)
    for size in ("10pt", "11pt", "12pt"):
        compiled(latex, size)


def test_awkward_results(compiled):
    too_long = {"large", "long batch"}
    compiled("".join(make().to_latex() for name, make in AWKWARD.items() if name not in too_long))


@pytest.mark.parametrize("data", ["dental_gold", "box_meyer", "labels"])
def test_a_report(compiled, tmp_path, data):
    if data == "labels":
        table = pd.DataFrame(noise(9, 9).round(2), pd.Index(LABELS, name="Δ dose"), LABELS)
        compiled(rb.robust_anova(table).to_latex() + rb.polish(table).to_latex())
        table.to_csv(tmp_path / "data.csv")
        options = []
    else:
        rb.datasets.load(data).to_csv(tmp_path / "data.csv", index=False)
        options = ["--formula", rb.datasets.catalog().formula[data]]
    assert (
        main(["report", str(tmp_path / "data.csv"), "-o", str(tmp_path / "r.tex"), *options]) == 0
    )
    compiled((tmp_path / "r.tex").read_text(encoding="utf-8"))


def test_any_letter_is_printed_and_is_no_wider_than_was_thought(compiled):
    letters = [chr(code) for code in EVERY_LETTER if not chr(code).isspace()]
    boxes = (rf"\sbox0{{{as_latex(x)}}}\typeout{{width \the\wd0}}\usebox0\par" for x in letters)
    widths = re.findall(r"^width (-?[\d.]+)pt", compiled(fragment(list(boxes))), re.M)
    pairs = zip(letters, map(float, widths), strict=True)
    assert [(x, width) for x, width in pairs if not 0 < width <= 10.1 * width_of(x)] == []


def test_signs_keep_their_meaning():
    assert as_latex("≥65 10 μg CO₂ m²") == (
        r"$\geq$65 10 $\mu$g CO\textsubscript{2} m\textsuperscript{2}"
    )
    assert as_latex("ж") == r"\robedaletter{ж}{0436}"


def test_a_table_that_is_cut_into_parts_keeps_every_number():
    table = np.arange(1000, 1000 + 50 * 20).reshape(50, 20)
    latex = rb.look(table).result.to_latex()
    assert latex.count(r"\begin{tabular}") > 2
    assert sorted(map(int, re.findall(r"& (1\d{3})\b", latex))) == table.ravel().tolist()
