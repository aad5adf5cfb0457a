"""Copying and opening the lessons, at first and after an upgrade."""

import json
from datetime import date

import nbformat
import pytest

import robeda_nb as rb
from robeda_nb.cli import main
from robeda_nb.course import launch
from robeda_nb.course.editions import EDITION, edition_of
from robeda_nb.course.launch import FIRST_LESSON, notebooks
from tests.released.test_lessons import RELEASED


@pytest.fixture
def opened(monkeypatch, tmp_path):
    """The arguments that JupyterLab would have been started with."""
    given = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("jupyterlab.labapp.main", given.extend)
    return given


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("path", notebooks(), ids=lambda path: path.stem)
def test_a_notebook_states_its_edition(path):
    notebook = nbformat.read(path, 4)
    assert notebook.metadata[EDITION] == edition_of(notebook), "Run make lessons."


def test_a_students_changes_are_kept_and_are_not_out_of_date(tmp_path, opened, capsys):
    assert main(["lab", "mine", "--copy-only"]) == 0
    notebook = nbformat.read(tmp_path / "mine" / FIRST_LESSON, 4)
    notebook.cells[1].source = "my work"
    nbformat.write(notebook, tmp_path / "mine" / FIRST_LESSON)
    whole = contents(tmp_path)
    (tmp_path / "mine/glossary.ipynb").unlink()
    assert main(["lab", "mine"]) == 0
    assert contents(tmp_path) == whole
    assert len(whole) == len(notebooks())
    assert "Out of date" not in capsys.readouterr().out
    assert opened[1] == f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}"


def test_a_folder_of_the_first_release_is_left_alone_and_the_new_lessons_open(
    tmp_path, opened, capsys
):
    old = tmp_path / "robeda-lessons"
    old.mkdir()
    for name, cells in RELEASED.items():
        code = [nbformat.v4.new_code_cell(cell["code"]) for cell in cells]
        nbformat.write(nbformat.v4.new_notebook(cells=code), old / name)
    (old / "my essay.ipynb").write_text("{}")
    before = contents(old)

    assert main([]) == 0
    said, (new,) = capsys.readouterr().out, [path for path in old.iterdir() if path.is_dir()]
    assert all(name in said for name in RELEASED) and "essay" not in said
    assert contents(old).items() > before.items()
    assert sorted(contents(new).values()) == sorted(path.read_bytes() for path in notebooks())
    assert opened[1].endswith(f"/lab/tree/{new.name}/{FIRST_LESSON}")

    after = contents(old)
    assert main([]) == 0
    assert contents(old) == after and opened[3] == opened[1]


def test_a_second_upgrade_on_one_day_gets_a_folder_of_its_own(tmp_path, capsys):
    stale = json.dumps({"metadata": {EDITION: "older"}})
    for folder in (tmp_path, tmp_path / f"lessons-{date.today()}"):
        folder.mkdir(exist_ok=True)
        (folder / "glossary.ipynb").write_text(stale)
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    assert capsys.readouterr().out.count("Out of date") == 2
    assert len(list(tmp_path.glob(f"*/{FIRST_LESSON}"))) == 1
    assert [path.read_text() for path in tmp_path.rglob("glossary.ipynb")].count(stale) == 2


@pytest.mark.parametrize(
    ("words", "folder", "passed"),
    [
        ("lab --port 8899", "robeda-lessons", "--port=8899"),
        ("--port 8899", "robeda-lessons", "--port=8899"),
        ("lab --port=8899 mine", "mine", "--port=8899"),
        ("lab --ip 127.0.0.1 mine --port 1", "mine", "--ip=127.0.0.1 --port=1"),
        ("lab --no-browser mine", "mine", "--no-browser"),
        ("lab -y mine --ServerApp.port_retries -1", "mine", "-y --ServerApp.port_retries=-1"),
    ],
)
def test_jupyters_options_pass_through_in_either_spelling(tmp_path, opened, words, folder, passed):
    assert main(words.split()) == 0
    assert [path.name for path in tmp_path.iterdir()] == [folder]
    assert opened[2:] == passed.split()


def test_voilas_options_pass_through_too(monkeypatch):
    given = []
    monkeypatch.setattr(launch, "serve_workbench", given.extend)
    assert main(["app", "--port", "8899", "--no-browser"]) == 0
    assert given == ["--port", "8899", "--no-browser"]


def test_check_explains_the_form_of_an_answer():
    assert rb.check("start-2", ...).is_right is None
    assert "a cell, like (1, 2)" in repr(rb.check("start-2", 23))
    assert rb.check("start-2", [2, 3]).is_right
