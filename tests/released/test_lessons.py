"""Students' copies of the first released lessons still run, exercises and all.

`lessons.json` holds their code cells, with the solution to each exercise.
"""

import json
import re
from pathlib import Path

import matplotlib.pyplot as pyplot
import pytest

import robeda_nb as rb
from robeda_nb.course.exercises import EXERCISES

RELEASED = json.loads(Path(__file__).with_name("lessons.json").read_text(encoding="utf-8"))


def wrong(answer):
    if isinstance(answer, str):
        return "z"
    if isinstance(answer, tuple):
        return answer[::-1]
    return answer[1:] if isinstance(answer, list) else answer + max(0.2, abs(answer) / 100)


def exercise_in(cell):
    return re.search(r'rb\.check\("(.+?)"', cell["code"]).group(1)


@pytest.mark.parametrize("name", RELEASED)
def test_every_cell_runs_and_each_exercise_tells_right_from_wrong(name):
    scope = {}
    for cell in RELEASED[name]:
        exec(cell["code"], scope)
        if "solution" in cell:
            exec(cell["solution"], scope)
            assert rb.check(exercise_in(cell), scope["answer"]).is_right, exercise_in(cell)
            assert "Hint: " in repr(rb.check(exercise_in(cell), wrong(scope["answer"])))
    pyplot.close("all")


def test_they_cover_every_exercise():
    cells = [cell for cells in RELEASED.values() for cell in cells if "solution" in cell]
    assert list(map(exercise_in, cells)) == list(EXERCISES)
