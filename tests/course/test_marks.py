"""Marking what a class handed in. Round 1 of the game has outliers in cells (1, 1) and (1, 2)."""

import csv
import json
import shutil

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import robeda_nb as rb
from robeda_nb.cli import main
from tests.classes import answer, hand_in, played, whole_class
from tests.results import MARKUP

RIGHT = answer("start-median", "11")
ROUND = played(1, [1, 1])


def problems(folder):
    return [f"{file}: {text}" for file, text in rb.marks(folder).problems["problem"].items()]


@pytest.fixture
def folder(tmp_path):
    guess = answer("start-means", [2])
    hand_in(tmp_path / "a.json", "Ada", answer("start-median", "16", "22/2") | guess)
    hand_in(tmp_path / "sub/b.json", "Ben", RIGHT, [played(1, [1, 1], [3, 3])])
    gave_up = answer("start-median", "16,0", wasShown=True, right=True, score=1)
    hand_in(tmp_path / "c.json", "Cat", gave_up | answer("start-means", [0], [2]), score=100)
    return tmp_path


def test_answers_are_marked_afresh_and_a_prediction_has_one_try(folder):
    marks = rb.marks(folder)
    totals = ["answered", "right first time", "right in the end", "predictions", "well predicted"]
    assert marks.students[totals].T.to_dict("list") == {
        "Ada": [1, 0, 1, 1, 1],
        "Ben": [1, 1, 1, 0, 0],
        "Cat": [1, 0, 0, 1, 0],
    }
    game = marks.students.loc["Ben", ["rounds", "hits", "misses", "false alarms"]]
    assert game.tolist() == [1, 1, 1, 1]
    np.testing.assert_array_equal(marks.students["start-means"], [1, np.nan, 0])
    summary = marks.questions.loc["start-median"].tolist()
    assert summary[:9] == ["01-start-here", "question", 3, 1, 2, 1, "16", 2, "11"]
    assert marks.problems.empty


def test_a_file_of_version_1_is_read(tmp_path):
    (tmp_path / "old.json").write_text(
        '{"format":"robeda-nb hand-in","version":1,"name":"Ada","saved":"2026-12-21T09:00:00.000Z",'
        '"answers":{"start-median":{"version":"9a916be6d65f",'
        '"tries":["16","11"],"wasShown":false}},'
        '"rounds":[{"seed":1,"planting":{"rows":5,"columns":6,"noise":1,"tilt":1,"outliers":2,'
        '"size":8,"pattern":"anywhere"},"round":1,"table":"5c4532c4a192","picks":[[1,2]]}]}'
    )
    assert rb.marks(tmp_path).students.loc["Ada", ["start-median", "hits"]].tolist() == [1, 1]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "not a file that Hand in made"),
        (b"\xff\xd8\xff\xe0 a photograph", "not a file that Hand in made"),
        (b"[" * 100_000, "not a file that Hand in made"),
        (b'{"cells": [], "nbformat": 4}', "not a file that Hand in made"),
        (b"PK\x03\x04", "unpack it"),
        (b'{"format": "robeda-nb hand-in", "version": 1, "na', "damaged or cut short"),
        (b'{"format": "robeda-nb hand-in", "version": 1}', '"name" is missing'),
        (b'{"format": "robeda-nb hand-in", "version": 2}', "Upgrade robeda-nb"),
        (b" " * 1_000_001, "over 1 MB"),
    ],
    ids=range(9),
)
def test_a_bad_file_is_named_and_stops_no_other(folder, content, words):
    (folder / "bad.json").write_bytes(content)
    (problem,) = problems(folder)
    assert problem.startswith("bad.json: Not marked.") and words in problem
    assert rb.marks(folder).students.index.tolist() == ["Ada", "Ben", "Cat"]


@pytest.mark.parametrize(
    ("answers", "rounds", "words"),
    [
        (
            answer("start-left", "-4", version="0"),
            [],
            "another version of the question: start-left",
        ),
        ({"mine": {"version": "0", "tries": ["1"]}}, [], "give your own notebooks"),
        (answer("start-left", [1]), [], "damaged: start-left"),
        (answer("start-means", [7]), [], "damaged: start-means"),
        ({"start-left": None}, [], "damaged: start-left"),
        ({}, [played(1) | {"table": "0"}], "1 round of the game left out"),
        ({}, [played(1, [9, 9]), played(1) | {"planting": {"rows": 10**9}}], "2 rounds"),
    ],
)
def test_a_bad_part_is_named_and_the_rest_of_its_file_is_marked(tmp_path, answers, rounds, words):
    hand_in(tmp_path / "a.json", "Ada", RIGHT | answers, rounds)
    (problem,) = problems(tmp_path)
    assert words in problem
    assert rb.marks(tmp_path).students.loc["Ada", ["answered", "rounds"]].tolist() == [1, 0]


def test_a_repeat_is_dropped_only_if_nothing_is_lost(folder):
    shutil.copy(folder / "a.json", folder / "a (1).json")
    hand_in(folder / "early.json", " ADA ", answer("start-median", "16"))
    hand_in(folder / "namesake.json", "Ben", answer("start-median", "7"))
    borrowed = json.loads((folder / "c.json").read_text()) | {"name": "Dot"}
    (folder / "d.json").write_text(json.dumps(borrowed))
    assert rb.marks(folder).students.index.tolist() == ["Ada", "Ben", "Ben", "Cat", "Dot"]
    assert problems(folder) == [
        "a (1).json: A duplicate: all of it is in a.json.",
        "d.json: Marked, but it is c.json under another name.",
        "early.json: A duplicate: all of it is in a.json.",
        "namesake.json: It has the same name as sub/b.json, but other answers. Each has a row.",
        "sub/b.json: It has the same name as namesake.json, but other answers. Each has a row.",
    ]


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters()),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


def places_in(value, path=()):
    keys = value if isinstance(value, dict) else range(len(value)) if type(value) is list else []
    return [found for key in keys for found in [(*path, key), *places_in(value[key], (*path, key))]]


@settings(max_examples=120, derandomize=True, deadline=None)
@given(st.data(), JSON)
def test_no_change_to_one_file_stops_the_marking(tmp_path_factory, data, value):
    folder = tmp_path_factory.mktemp("class")
    hand_in(folder / "good.json", "Ada", RIGHT)
    hand_in(folder / "bad.json", "Ben", RIGHT | answer("start-means", [2]), [ROUND])
    inner = work = json.loads((folder / "bad.json").read_text())
    *path, last = data.draw(st.sampled_from(places_in(work)))
    for key in path:
        inner = inner[key]
    inner[last] = value
    (folder / "bad.json").write_text(json.dumps(work))
    marks = rb.marks(folder)
    assert "good.json" in marks.students["file"].tolist()
    assert repr(marks).encode()


def test_names_stay_text(tmp_path):
    names = sorted([*MARKUP, "@SUM(A1)", "-2+3", "007", "Zoë 王"], key=str.casefold)
    for number, name in enumerate([*names, "😀\x1b[2J\ud800"]):
        hand_in(tmp_path / f"in/{number}.json", name, RIGHT, [ROUND])
    for output in ("marks.xlsx", "marks.csv"):
        assert main(["marks", str(tmp_path / "in"), "-o", str(tmp_path / output)]) == 0
    book = openpyxl.load_workbook(tmp_path / "marks.xlsx")
    assert book.sheetnames == ["Students", "Questions", "Notes"]
    cells = book["Students"]["A"][1:]
    assert [cell.value for cell in cells] == [*names, "😀\ufffd[2J\ufffd"]
    assert {cell.data_type for cell in cells} == {"s"}
    with (tmp_path / "marks.csv").open(encoding="utf-8-sig", newline="") as stream:
        written = [row["name"] for row in csv.DictReader(stream)]
    assert written[:-1] == [f"'{name}" if name[0] in "=@-" else name for name in names]
    assert "start-median" in (tmp_path / "marks-questions.csv").read_text("utf-8")


def test_the_picture_holds_no_name_unless_asked(folder, tmp_path_factory):
    (folder / "Ada again.json").write_text("{")
    page = tmp_path_factory.mktemp("out") / "class.html"
    assert main(["marks", str(folder), "-o", str(page)]) == 0
    assert "Ada" not in page.read_text("utf-8") + repr(rb.class_view(folder))
    assert "1 file has a problem" in page.read_text("utf-8")
    assert main(["marks", str(folder), "-o", str(page), "--names"]) == 0
    assert "Ada" in page.read_text("utf-8")


def test_each_rule_plays_a_round_once_for_each_student_who_did(tmp_path):
    for name, picks in {"a": [[1, 1], [1, 2]], "b": [[1, 1], [5, 5]], "c": []}.items():
        hand_in(tmp_path / name, name, {}, [played(1, *picks)])
    scores = rb.class_view(tmp_path).result.table
    assert scores.loc["the class"].tolist() == [3, 3, 1]
    table = rb.outlier_game(1).result.puzzle[0].values.reshape(5, 6)
    for rule, cells in list(rb.compare_detectors(table).chosen.items())[1:]:
        hits = len({(1, 1), (1, 2)} & set(cells))
        assert scores.loc[rule].tolist() == [3 * hits, 3 * (2 - hits), 3 * (len(cells) - hits)]


def test_every_page_of_a_whole_class_is_drawn(tmp_path):
    view = rb.class_view(whole_class(tmp_path, 25), names=True)
    stories = {page.tab: page.build() for page in view._exhibit.pages()}
    assert {tab: len(story.frames) for tab, story in stories.items() if tab != "Predictions"} == {
        "Picks": 5,
        "Scores": 1,
        "Names": 2,
    }
    assert all(" of 25 were right" in frame.heading for frame in stories["Predictions"].frames)


def test_a_teachers_own_questions_are_marked_from_their_notebook(tmp_path, capsys):
    assert main(["template", str(tmp_path / "mine/oats")]) == 0
    assert main(["template", str(tmp_path / "mine/oats.ipynb")]) == 1
    assert "is there already" in capsys.readouterr().err
    oats = [[51, 56, 48], [60, 64, 59], [44, 99, 42]]
    version = rb.ask("What is the median of row 3?", 44, table=oats)._question.version
    hand_in(tmp_path / "in/a", "Ada", {"oats-median": {"version": version, "tries": ["44"]}})
    marks = rb.marks(tmp_path / "in", notebooks=tmp_path / "mine")
    assert marks.students.loc["Ada", "oats-median"] == 1
    assert marks.questions["lesson"].tolist() == ["oats"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("missing", "is not a folder"),
        ("empty", "holds no file of answers"),
        ("in -o marks.pdf", 'must be ".xlsx", ".csv" or ".html"'),
        ("in --names", "Add -o class.html"),
        ("in -o class.html", "no round of the game and no prediction"),
        ("in --notebooks empty", "There is no notebook"),
    ],
)
def test_refusals(tmp_path, monkeypatch, capsys, arguments, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    hand_in(tmp_path / "in/a.json", "Ada", RIGHT)
    assert main(["marks", *arguments.split()]) == 1
    assert words in capsys.readouterr().err
