"""The lessons' shape, their Python exercises and their glossary. nbval checks their outputs."""

import ast
import re
from collections import Counter

import nbformat
import pytest

import robeda_nb as rb
from robeda_nb.course.launch import notebook_folder, notebooks
from robeda_nb.course.questions import bank
from robeda_nb.outliers.detectors import detect
from robeda_nb.simulation.planted import PRESETS

NOTEBOOKS = {
    path.relative_to(notebook_folder()).as_posix(): nbformat.read(path, 4) for path in notebooks()
}
LESSONS = [name for name in NOTEBOOKS if name[0].isdigit()]
IN_PYTHON = "## Optional: in Python"


def prose(name):
    return "\n".join(c.source for c in NOTEBOOKS[name].cells if c.cell_type == "markdown")


def cells_before(name, heading):
    cells = NOTEBOOKS[name].cells
    ends = [i for i, cell in enumerate(cells) if cell.source.startswith(heading)]
    return cells[: min(ends, default=None)]


def code_of(cells):
    return [cell for cell in cells if cell.cell_type == "code"]


def asked_in(cells):
    return re.findall(r'rb\.ask\(\s*"(.+?)"', "\n".join(cell.source for cell in code_of(cells)))


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_goes_from_a_question_and_a_plot_to_a_decision(name):
    opening = re.match(r"# \d+\. .+\n\n\*\*.+\?\*\*\s+\*\*Time:\*\* (\d+) minutes\.", prose(name))
    assert int(opening.group(1)) <= 35
    main = cells_before(name, "## Optional")
    assert "image/png" in code_of(main)[0].outputs[0].data
    assert any(bank.entries()[question].get("predict") for question in asked_in(main))
    assert any(cell.source.startswith("## The decision") for cell in main)
    assert prose(name).count("](papers/") == 1
    assert not re.search(r"\b(Table|Figure|section) \d|thesis|\bprinted\b", prose(name))


@pytest.mark.parametrize("name", LESSONS[1:])
def test_a_lessons_number_title_and_time_are_the_same_wherever_they_stand(name):
    place, opening = LESSONS.index(name), NOTEBOOKS[name].cells[0]
    title, minutes = re.match(r"# (.+?)\n.+?Time:\*\* (\d+)", opening.source, re.S).groups()
    assert title.startswith(f"{place + 1}. ")
    assert opening.metadata.get("on_the_site", opening.source).startswith(f"# {title}\n")
    link = f"[{title}]({name})"
    assert re.search(rf"{re.escape(link)} \|.+\| {minutes} \|", prose(LESSONS[0]))
    assert link in prose(LESSONS[place - 1])


@pytest.mark.parametrize("name", LESSONS)
def test_the_code_is_a_line_or_two_that_a_student_can_read(name):
    plain = (ast.Module, ast.Expr, ast.Assign, ast.Call, ast.keyword, ast.Attribute, ast.Name)
    plain += (ast.Constant, ast.List, ast.Tuple, ast.Dict, ast.UnaryOp, ast.USub, ast.expr_context)
    for cell in code_of(cells_before(name, IN_PYTHON)):
        source = cell.source.removeprefix("import robeda_nb as rb").strip()
        assert len(source.splitlines()) <= 2, source
        assert all(isinstance(node, plain) for node in ast.walk(ast.parse(source))), source


def test_every_question_is_asked_once_and_after_the_prediction_that_it_waits_for():
    asked = [asked_in(NOTEBOOKS[name].cells) for name in LESSONS]
    assert sorted(name for names in asked for name in names) == sorted(bank.entries())
    for names in asked:
        for place, name in enumerate(names):
            if first := bank.entries()[name].get("after"):
                assert first in names[:place]
                assert bank.entries()[first]["predict"]


@pytest.mark.parametrize("name", LESSONS)
def test_nothing_stored_holds_a_solution_or_a_view_that_waits_for_one(name):
    stored = " ".join(str(NOTEBOOKS[name]).split())
    for question in asked_in(NOTEBOOKS[name].cells):
        assert bank.entries()[question]["solution"][:60] not in stored, question
    for cell in code_of(NOTEBOOKS[name].cells):
        if "then=" in cell.source:
            assert [output.data["text/plain"] for output in cell.outputs[1:]] == ["", ""]
            assert not any("image/png" in output.data for output in cell.outputs)


@pytest.mark.parametrize("name", [name for name in LESSONS if IN_PYTHON in prose(name)])
def test_the_python_exercise_accepts_its_solution(name):
    scope, (*_, exercise, folded) = {}, NOTEBOOKS[name].cells
    for cell in code_of(cells_before(name, IN_PYTHON)):
        if "simulate_" not in cell.source:  # no exercise needs the lesson's own simulations
            exec(re.sub(r"^rb\.(ask|explore|look|workbench).*", "", cell.source, flags=re.M), scope)
    exec(exercise.source, scope)
    exec(re.search(r"```python\n(.*)```", folded.source, re.S).group(1), scope)
    called = re.search(r'rb\.check\("(.+?)"', exercise.source).group(1)
    assert rb.check(called, scope["answer"]).is_right


def test_the_long_run_scores_in_the_lesson_on_the_eye_are_the_simulated_ones():
    words = prose("17-eye-against-algorithm.ipynb")
    stated = re.findall(r"\| ([\w-]+) \| (\d+)% \| ([\d.]+) \|", words)
    rates = rb.simulate_detectors(tables=200)
    assert len(stated) == len(rates)
    for rule, found, alarms in stated:
        assert int(found) == round(100 * rates.loc[rule, "hit_rate"])
        assert float(alarms) == pytest.approx(28 * rates.loc[rule, "false_alarm_rate"], rel=0.35)
    harder = [PRESETS["jumbled table"].table(1, number) for number in range(200)]
    chosen = [(detect(design), planted) for design, (planted,) in harder]
    for rule in ("fences", "z", "half-normal"):
        found = 100 * sum(planted in marked[rule] for marked, planted in chosen) / len(chosen)
        assert f"| {rule} | {rates.loc[rule, 'hit_rate']:.0%} | {found:g}% |" in words


def test_only_the_half_normal_rule_catches_the_slip_in_the_lesson_on_the_eye():
    rows = re.findall(r"\| row \d \| (.+) \|", prose("17-eye-against-algorithm.ipynb"))
    table = [list(map(int, row.split(" | "))) for row in rows]
    chosen = rb.compare_detectors(table, rules=["half-normal", "z", "fences"]).table
    assert chosen.index.tolist() == [(4, 5)]
    assert chosen.iloc[0][["half-normal", "z", "fences"]].tolist() == [True, False, False]


def test_the_messy_file_of_the_last_lesson_is_the_barley_with_its_slip():
    (text,) = re.findall(r"```text\n(.*?)```", prose("27-your-own-data.ipynb"), re.S)
    wanted = rb.datasets.load("barley_slip").to_numpy().ravel()
    assert rb.read_table(text).data["value"].tolist() == wanted.tolist()


def test_neither_its_place_nor_its_length_gives_the_right_choice_away():
    singles = [each for each in bank.entries().values() if isinstance(each["answer"], str)]
    asked = [each for each in singles if len(each["choices"]) > 2]
    places = Counter(each["choices"].index(each["answer"]) for each in asked)
    longest = sum(each["answer"] == max(each["choices"], key=len) for each in asked)
    assert max(*places.values(), longest) < 0.45 * len(asked)


def test_the_glossary_has_each_bold_term_with_the_lesson_that_brings_it_in():
    entries = re.findall(r"\| \*\*(.+?)\*\* \|.+\]\((.+?)\) \|", prose("glossary.ipynb"))
    first_in = {}
    for name in LESSONS:
        for term in re.findall(r"\*\*(.+?)\*\*", prose(name))[2:]:
            first_in.setdefault(term.casefold().removesuffix("s"), name)
    assert {term.casefold().removesuffix("s"): name for term, name in entries} == first_in


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_links_lead_somewhere_and_outputs_hold_no_widget_state_or_local_path(name):
    notebook, folder = NOTEBOOKS[name], (notebook_folder() / name).parent
    assert all((folder / link).exists() for link in re.findall(r"\]\((.+?\.ipynb)\)", prose(name)))
    assert "widgets" not in notebook.metadata
    code = code_of(notebook.cells)
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for output in (output for cell in code for output in cell.outputs):
        assert output.get("name") != "stderr"
        text = output.get("text") or output["data"]["text/plain"]
        assert not re.search(r"site-packages|/(home|tmp|root|work|Users)/| at 0x", text)
