import io

import pytest
from openpyxl import load_workbook

import robeda_nb as rb
from tests.reading.test_files import FILES
from tests.widgets.driving import choose, walk, widget

TWO_LEVEL = ("box_meyer", "drill", "isatin", "pilot_plant")
TWO_RESPONSES = (
    b"g,h,height,weight\na,x,1.2,51\na,y,1.5,63\nb,x,1.7,70\nb,y,1.4,58\nc,x,1.1,49\nc,y,1.9,77\n"
)


def upload(bench, name, content):
    for start in range(0, len(content), 20):
        message = {"name": name, "size": len(content), "start": start}
        bench._transfer._on_piece(None, message, [content[start : start + 20]])


def opened(name):
    bench = rb.workbench()
    upload(bench, name, (FILES / name).read_bytes())
    return bench


def repeated(bench):
    exec(bench.code, scope := {})
    return scope["result"]


def words(box):
    return " ".join(part.value for part in walk(box) if type(part).__name__ == "HTML")


def menu(bench, column):
    return widget(bench._menus, column)


@pytest.mark.parametrize("name", rb.datasets.catalog().index)
def test_the_python_repeats_every_analysis_of_every_data_set(name):
    bench = rb.workbench()
    widget(bench, "or an example").value = name
    assert repeated(bench).tests.equals(bench.result.tests)
    steppers = bench._steppers.menu
    for analysis in steppers.options:
        steppers.value = analysis
        assert "rb-error" not in words(bench)
        assert repr(repeated(bench)) == repr(bench.result)
    assert ("Screening" in steppers.options) == (name in TWO_LEVEL)
    is_two_way = not rb.datasets.catalog().formula[name] or name.startswith(("rice", "catalysts"))
    assert ("Mark in 3-D" in steppers.options) == is_two_way


def stepper(bench):
    return bench._steppers._holder.children[0]


def test_the_python_follows_the_view_and_quotes_text():
    bench = rb.workbench()
    bench._paste.value = "it's\t'); raise SystemExit #\ty\n<b>\t1\t2\nB\\\t3\t9\nA'\t4\t4"
    widget(bench, "Read them").click()
    bench._steppers.menu.value = "Robust ANOVA"
    choose(stepper(bench), "Cut-off", "1.1")
    assert "cutoff=1.1" in bench.code
    assert repeated(bench).table.equals(bench.result.table)
    assert "&lt;b&gt;" in bench._data.value
    assert "<b>" not in bench._python.value + bench._data.value


def test_the_python_follows_a_control_that_leaves_the_picture_alone():
    bench = rb.workbench()
    widget(bench, "or an example").value = "dental_gold"
    bench._steppers.menu.value = "Robust ANOVA"
    for cutoff in (3.5, 3.9):
        choose(stepper(bench), "Cut-off", str(cutoff))
        assert f"cutoff={cutoff}" in bench.code


def test_a_question_is_buttons_and_a_role_is_one_menu(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "it's.csv").write_bytes(TWO_RESPONSES)
    bench = rb.workbench()
    upload(bench, "it's.csv", TWO_RESPONSES)
    assert "Which is the response?" in words(bench._asking)
    assert "response=" not in words(bench)
    assert bench.result is None
    widget(bench, "Analyse weight").click()
    assert bench.table.formula == "weight ~ g + h"
    assert "roles=" not in words(bench)
    menu(bench, "h").value = "unused"
    assert bench.table.formula == "weight ~ g"
    menu(bench, "height").value = "response"
    assert (bench.table.formula, menu(bench, "weight").value) == ("height ~ g", "other measurement")
    assert repeated(bench).tests.equals(bench.result.tests)
    menu(bench, "weight").value = "response as well"
    assert set(bench.table.by_response) == {"height", "weight"}
    bench._responses.value = "weight"
    assert repeated(bench).tests.equals(bench.result.tests)
    assert "weight" in bench.result.description
    widget(bench, "Undo").click()
    assert bench.result is None


def test_a_guess_is_changed_by_a_button():
    bench = opened("block_crossed.csv")
    widget(bench, "Seed was on whole plots").click()
    assert bench.table.formula == "crop ~ Seed*Water + Error(Block/Seed)"
    assert [menu(bench, name).value for name in ("Block", "Seed")] == ["block", "treatment"]
    bench._steppers.menu.value = "Classical ANOVA"
    assert "residuals (Block:Seed)" in bench.result.table.index


def test_the_usual_models_keep_the_blocks():
    bench = opened("block_crossed.csv")
    widget(bench, "Model").label = "main effects"
    assert bench.result.tests.index.tolist() == ["Block", "Seed", "Water"]


def test_the_answer_is_about_the_treatment_though_the_blocks_differ_more():
    lines = [
        f"{b},{t},{10 * b + 2 * i + (b * i % 3) / 10}"
        for b in (1, 2, 3)
        for i, t in enumerate("pqr")
    ]
    bench = rb.workbench()
    upload(bench, "t.csv", "\n".join(["Block,feed,crop", *lines]).encode())
    assert bench.result.tests["p"].idxmin() == "Block"
    assert "depends on feed" in bench.result.sentences[0]
    assert "crop by feed" in str(bench._answer.children[0]._stage.story)


def test_a_treatment_with_no_evidence_still_comes_before_the_blocks():
    lines = [f"{b},{t},{10 * b + (b + i) % 3}" for b in (1, 2, 3) for i, t in enumerate("pqr")]
    bench = rb.workbench()
    upload(bench, "t.csv", "\n".join(["Block,feed,crop", *lines]).encode())
    first, second, *_ = bench.result.sentences
    assert first.startswith("There is no evidence that crop depends on feed")
    assert second.startswith("There is clear evidence that the blocks (Block) differ")


@pytest.mark.parametrize(
    ("name", "heading", "role"),
    [
        ("t.csv", "soil,feed,crop", "block"),
        ("other.csv", "soil,feed,crop", "treatment"),
        ("t.csv", "soil,seed,crop", "treatment"),
    ],
)
def test_only_a_corrected_file_keeps_the_roles_that_were_chosen(name, heading, role):
    lines = [f"{s},{t},{i * j + i + 1.5}" for i, s in enumerate("xyz") for j, t in enumerate("pqr")]
    bench = rb.workbench()
    upload(bench, "t.csv", "\n".join(["soil,feed,crop", *lines]).encode())
    widget(bench, "soil").value = "block"
    upload(bench, name, "\n".join([heading, "x,p,1.25", *lines[1:]]).encode())
    assert bench.table.data["crop"].iloc[0] == 1.25
    assert bench.table.roles["soil"] == widget(bench, "soil").value == role


def test_a_suspect_is_marked_in_the_data():
    bench = rb.workbench()
    text = (FILES / "block_crossed.csv").read_text().replace("B2,s1,wet,23.6", "B2,s1,wet,236")
    upload(bench, "slip.csv", text.encode())
    marked = [row for row in bench._data.value.split("<tr") if "rb-suspect" in row]
    assert len(marked) == 2  # among its neighbours, and among all the rows
    assert all("line 13" in row and "236" in row and "was expected" in row for row in marked)


def test_a_second_file_starts_afresh():
    bench = opened("block_crossed.csv")
    menu(bench, "Block").value = "treatment"
    bench._steppers.menu.value = "Polish"
    upload(bench, "other.csv", (FILES / "block_crossed.csv").read_bytes())
    assert bench.table.formula == "crop ~ Block + Seed*Water"
    assert bench.result.sentences
    assert bench._steppers.menu.value is None


def test_the_downloads_have_every_response():
    bench, sent = opened("two_responses.csv"), {}
    bench._transfer.download = sent.__setitem__
    widget(bench, "Analyse each").click()
    for kind in ("Report", "Excel", "LaTeX"):
        widget(bench, f"Download {kind}").click()
    for name in ("report.html", "results.tex"):
        assert all(f"csv: {each}".encode() in sent[name] for each in ("height", "mass"))
        assert b"layout=" not in sent[name]
    sheets = load_workbook(io.BytesIO(sent["results.xlsx"])).sheetnames
    assert sheets[:2] == ["1 Answer, height", "2 Answer, mass"]


def test_no_result_outlives_its_data():
    bench = rb.workbench()
    widget(bench, "or an example").value = "rice"
    widget(bench, "Formula").value = "grain ~ treatmnt"
    assert "Did you mean" in bench._error.value
    assert (bench.result, bench.code) == (None, "")
    upload(bench, "t.tsv", b"f\tx\ty\na\t1,250\t987\nb\t950\t1,100")
    assert "rb-error" not in words(bench)
    widget(bench, "The point").click()
    assert bench.table.data["value"].tolist() == [1250, 987, 950, 1100]
    assert widget(bench, "Decimal mark").value == "."
    widget(bench, "Decimal mark").value = ","
    assert bench.table.data["value"].tolist() == [1.25, 987, 950, 1.1]
