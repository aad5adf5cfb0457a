"""The lessons' shape, their exercises and their glossary. nbval checks their outputs."""

import re

import matplotlib.pyplot as pyplot
import nbformat
import pytest

import robeda_nb as rb
from robeda_nb.course.exercises import EXERCISES
from robeda_nb.course.launch import notebooks

NOTEBOOKS = {path.name: nbformat.read(path, 4) for path in notebooks()}
LESSONS = [name for name in NOTEBOOKS if name[0].isdigit()]


def prose(name):
    return "\n".join(c.source for c in NOTEBOOKS[name].cells if c.cell_type == "markdown")


def wrong(answer):
    if isinstance(answer, str):
        return "z"
    if isinstance(answer, tuple):
        return answer[::-1]
    return answer[1:] if isinstance(answer, list) else answer + max(0.2, abs(answer) / 100)


@pytest.mark.parametrize("name", LESSONS)
def test_each_exercise_accepts_its_solution_and_rejects_a_wrong_answer(name):
    scope, checked, cells = {}, [], NOTEBOOKS[name].cells
    for cell, after in zip(cells, cells[1:], strict=False):
        if cell.cell_type != "code" or "simulate_cutoff" in cell.source:
            continue
        if name.startswith("09") and "rb.check" not in cell.source and scope:
            continue  # its exercises need none of its long simulations
        exec(cell.source, scope)
        if exercise := re.search(r'rb\.check\("(.+?)"', cell.source):
            solution = re.fullmatch(
                r"<details>.*```python\n(.*)```\s*</details>", after.source, re.S
            )
            exec(solution.group(1), scope)
            assert rb.check(exercise.group(1), scope["answer"]).is_right, exercise.group(1)
            assert "Hint: " in repr(rb.check(exercise.group(1), wrong(scope["answer"])))
            checked.append(exercise.group(1))
    pyplot.close("all")
    family = checked[0].split("-")[0]
    assert checked == [each for each in EXERCISES if each.startswith(family)]


@pytest.mark.parametrize("name", LESSONS)
def test_each_lesson_has_a_question_goals_a_time_and_predictions(name):
    assert re.match(
        r"# \d+\. .+\n\n\*\*.+\?\*\*\n\n\*\*Time:\*\* \d+ minutes\. \*\*Goals:\*\*", prose(name)
    )
    assert prose(name).count("**Predict, then press.**") >= 2
    assert set(re.findall(r"\]\((.+?)\)", prose(name))) <= set(NOTEBOOKS)


def test_each_glossary_term_is_defined_in_the_lesson_that_it_names():
    entries = re.findall(r"\| \*\*(.+?)\*\* \|.+\| (\d+) \|", prose("glossary.ipynb"))
    assert len(entries) > 80
    for term, lesson in entries:
        bold = rf"\*\*{re.escape(term)}s?\*\*"
        assert re.search(bold, prose(LESSONS[int(lesson) - 1]), re.IGNORECASE), term


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_outputs_are_stored_without_widget_state_or_local_paths(name):
    notebook = NOTEBOOKS[name]
    assert "widgets" not in notebook.metadata
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for output in (output for cell in code for output in cell.outputs):
        assert output.get("name") != "stderr"
        text = output.get("text") or output["data"]["text/plain"]
        assert not re.search(r"site-packages|/(home|tmp|root|work|Users)/| at 0x", text)
