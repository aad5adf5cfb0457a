import robeda_nb as rb
from robeda_nb.cli import main
from robeda_nb.course.launch import FIRST_LESSON, notebooks


def test_lessons_are_copied_and_never_overwritten(tmp_path):
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    (tmp_path / FIRST_LESSON).write_text("my work")
    (tmp_path / "glossary.ipynb").unlink()
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    assert (tmp_path / FIRST_LESSON).read_text() == "my work"
    assert len(list(tmp_path.rglob("*.ipynb"))) == len(notebooks()) == 24


def test_check_explains_the_form_of_an_answer():
    assert rb.check("start-2", ...).is_right is None
    assert "a cell, like (1, 2)" in repr(rb.check("start-2", 23))
    assert rb.check("start-2", [2, 3]).is_right
