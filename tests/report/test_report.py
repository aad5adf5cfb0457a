import os

import pytest
from openpyxl import load_workbook

import robeda_nb as rb
from robeda_nb.cli import main
from tests.results import ORDINARY

LABELLED = "kind,x,y,z\n=1+1,1,2,3\n<b>,4,5,60\n50%_a,7,8,9\n[x] {y},3,5,5\n"


@pytest.fixture
def gold_file(tmp_path, gold):
    gold.to_csv(tmp_path / "gold.csv", index=False)
    return str(tmp_path / "gold.csv")


def test_without_an_output_it_prints_the_tables(gold_file, capsys):
    assert main(["report", gold_file]) == 0
    recipe = capsys.readouterr().out.partition("The published recipe")[2]
    line = next(x for x in recipe.splitlines() if x.startswith("dentist:method  "))
    assert {"32930", "4218"} < set(line.split())


def test_a_formula_and_options(gold_file, capsys):
    formula = "hardness ~ (gold + dentist + method)^2"
    assert (
        main(["report", gold_file, "--formula", formula, "--method", "sarmad", "--cutoff", "1.5"])
        == 0
    )
    assert "30520" in capsys.readouterr().out


def test_the_page(gold_file, tmp_path):
    assert main(["report", gold_file, "-o", str(tmp_path / "r.html")]) == 0
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "For dentist 5, hardness runs 57 below the common value." in page
    assert (
        "The observation 724 at dentist 5, method 3, gold 1 is 308 above its fitted value." in page
    )
    assert "The table is long" in page
    assert str(tmp_path) not in page


def test_a_two_level_design_is_screened(tmp_path, capsys):
    rb.datasets.load("box_meyer").to_csv(tmp_path / "runs.csv", index=False)
    assert main(["report", str(tmp_path / "runs.csv"), "--response", "shrinkage"]) == 0
    assert "X4, X12 and X13" in " ".join(capsys.readouterr().out.split())


def test_labels_stay_text(tmp_path):
    (tmp_path / "t.csv").write_text(LABELLED.replace("kind", "=kind"))
    for name in ("r.html", "r.tex", "r.xlsx"):
        assert main(["report", str(tmp_path / "t.csv"), "-o", str(tmp_path / name)]) == 0
    assert "=kind &lt;b&gt;, column z" in (tmp_path / "r.html").read_text(encoding="utf-8")
    fit = rb.polish(rb.read_table(LABELLED).data, "value ~ kind + column")
    latex = fit.to_latex()
    assert all(
        text in latex for text in (r"\textless{}b\textgreater{}", r"50\%\_a", r"{[}x] \{y\}")
    )
    fit.to_excel(tmp_path / "fit.xlsx")
    cells = [
        c
        for name in ("fit", "r")
        for s in load_workbook(tmp_path / f"{name}.xlsx")
        for r in s
        for c in r
    ]
    assert {"=1+1", "=kind", "<b>", "50%_a"} < {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}


@pytest.mark.parametrize("name", ORDINARY)
def test_every_result_exports(name, tmp_path):
    result = ORDINARY[name]()
    result.to_excel(tmp_path / "r.xlsx")
    sheets = load_workbook(tmp_path / "r.xlsx").worksheets
    assert any(isinstance(cell.value, int | float) for row in sheets[0] for cell in row)
    assert result.to_latex().count(r"\setlength{\tabcolsep}") == len(sheets) - 1


def test_a_workbook_is_not_rounded(gold_result, tmp_path):
    gold_result.to_excel(tmp_path / "r.xlsx")
    assert load_workbook(tmp_path / "r.xlsx").worksheets[0]["C2"].value == pytest.approx(
        54394.0958333
    )


@pytest.mark.parametrize(
    ("content", "extra", "message"),
    [
        (LABELLED.replace("60", '"6\n0a"'), [], "which is not a number"),
        (LABELLED, ["--formula", "value ~ knd"], 'Did you mean "kind"'),
        (LABELLED, ["--cutoff", "high"], "cutoff must be"),
    ],
)
def test_a_failure_gives_one_line_and_leaves_the_old_file(
    tmp_path, capsys, content, extra, message
):
    (tmp_path / "t.csv").write_text(content)
    (tmp_path / "r.html").write_text("the old report")
    assert main(["report", str(tmp_path / "t.csv"), "-o", str(tmp_path / "r.html"), *extra]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert (tmp_path / "r.html").read_text() == "the old report"


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(path, content):
        path.write_text("half")
        raise OSError(28, os.strerror(28))

    (tmp_path / "r.xlsx").write_text("old")
    monkeypatch.setattr("pathlib.Path.write_bytes", full)
    with pytest.raises(rb.InputError, match="No space"):
        rb.polish([[1, 2], [3, 5]]).to_excel(tmp_path / "r.xlsx")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("r.xlsx", "old")]


def test_the_input_is_never_the_output(tmp_path, gold):
    gold.to_excel(path := tmp_path / "gold.xlsx", index=False)
    before = path.read_bytes()
    assert main(["report", str(path), "-o", str(path)]) == 1
    assert path.read_bytes() == before
