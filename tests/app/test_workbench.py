import pytest

import robeda_nb as rb
from tests.widgets.test_controls import control

TWO_RESPONSES = (
    b"g,h,height,weight\na,x,1.2,51\na,y,1.5,63\nb,x,1.7,70\nb,y,1.4,58\nc,x,1.1,49\nc,y,1.9,77\n"
)


def upload(bench, name, content):
    for start in range(0, len(content), 20):
        message = {"name": name, "size": len(content), "start": start}
        bench._transfer._on_piece(None, message, [content[start : start + 20]])


def repeated(bench):
    exec(bench.code, scope := {})
    return scope["result"]


@pytest.mark.parametrize("name", rb.datasets.catalog().index)
def test_the_python_repeats_every_analysis_of_every_data_set(name):
    bench = rb.workbench()
    control(bench, "or a bundled").value = name
    for analysis in bench._analysis.options:
        bench._analysis.value = analysis
        assert 'rb-error" role="alert"></div>' in bench._error.value
        assert repr(repeated(bench)) == repr(bench.result)
    assert ("Screening" in bench._analysis.options) == (name == "box_meyer")
    assert ("Mark in 3-D" in bench._analysis.options) == (
        name in ("rice", "catalysts", "virginia_deaths")
    )


def test_the_python_follows_the_view_and_quotes_text():
    bench = rb.workbench()
    bench._paste.value = "it's\t'); raise SystemExit #\ty\n<b>\t1\t2\nB\\\t3\t9\nA'\t4\t4"
    control(bench, "Read the pasted").click()
    control(bench, "Cut-off").value = 1.1
    assert "cutoff=1.1" in bench.code
    assert repeated(bench).table.equals(bench.result.table)
    assert "&lt;b&gt;" in bench._as_read.value
    assert "<b>" not in bench._python.value


def test_choosing_the_response_factors_and_model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "it's.csv").write_bytes(TWO_RESPONSES)
    bench = rb.workbench()
    upload(bench, "it's.csv", TWO_RESPONSES)
    assert "all hold measurements" in bench._error.value
    assert bench.result is None
    control(bench, "Response").value = "weight"
    assert bench.table.formula == "weight ~ g + h"
    control(bench, "Model").value = "all interactions"
    assert bench.result.table.index.tolist() == ["g", "h", "g:h"]
    control(bench, "Factors").value = ("g",)
    assert bench.result.table["df"].tolist() == [2, 3]
    assert repeated(bench).table.equals(bench.result.table)


def test_no_result_outlives_its_data():
    bench = rb.workbench()
    control(bench, "or a bundled").value = "rice"
    control(bench, "Formula").value = "grain ~ treatmnt"
    assert "Did you mean" in bench._error.value
    assert (bench.result, bench.code) == (None, "")
    upload(bench, "t.tsv", b"f\tx\ty\na\t1,250\t987\nb\t950\t1,100")
    assert "decimal=" in bench._error.value
    control(bench, "decimal").value = "."
    assert bench.table.data["value"].tolist() == [1250, 987, 950, 1100]
