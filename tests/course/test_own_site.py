"""A site of a teacher's own notebooks."""

import json

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell as code
from nbformat.v4 import new_markdown_cell as prose
from PIL import Image

from robeda_nb.cli import main


def write(path, *cells):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(nbformat.v4.new_notebook(cells=list(cells)), path)


def build(tmp_path, *options):
    return main(["site", str(tmp_path / "site"), "--notebooks", str(tmp_path / "mine"), *options])


def test_pages_have_their_data_pictures_and_links_but_no_answers(tmp_path):
    mine = tmp_path / "mine"
    assert main(["template", str(mine / "1 oats")]) == 0
    write(
        mine / "week 2/rye.ipynb",
        prose("# Rye & <i>co</i>\n\n![A field](field.png) [Back](../1%20oats.ipynb) [Gone](x.pdf)"),
        prose("The **fiber** costs $x^2$. A fiber is short."),
        code("print(open('note.txt').read())"),
        code("raise SystemExit", metadata={"tags": ["needs-python"]}),
        prose("Run this.", metadata={"on_the_site": "Read this."}),
    )
    write(mine / "glossary.ipynb", prose("| Term | Is |\n| - | - |\n| **fiber** | A <line |"))
    (mine / "week 2/note.txt").write_text("<b>kept beside it</b>")
    Image.new("RGB", (2, 2)).save(mine / "week 2/field.png")
    before = {path: path.read_bytes() for path in mine.rglob("*.ipynb")}
    assert build(tmp_path) == 0
    assert before == {path: path.read_bytes() for path in mine.rglob("*.ipynb")}

    oats, rye, index = (
        BeautifulSoup((tmp_path / "site" / name).read_text("utf-8"), "html.parser")
        for name in ("1 oats.html", "week 2/rye.html", "index.html")
    )
    assert len(oats.select("[data-question]")) == 3
    assert "about 50 above" not in str(oats)
    assert [a["href"] for a in index.select("main a")] == ["1%20oats.html", "week%202/rye.html"]
    assert [a["href"] for a in rye.select("main a")] == ["../1%20oats.html"]
    assert rye.title.string == "Rye & co"
    assert rye.img["src"].startswith("data:image/png;base64,") and rye.img["alt"] == "A field"
    assert rye.samp.string == "<b>kept beside it</b>\n"
    assert rye.math.msup
    (term,) = rye.select(".rb-term")
    assert rye.find(id=term["popovertarget"]).p.get_text() == "fiber. A <line"
    ending = " ".join(rye.main.get_text().split("beside it</b>")[1].split())
    assert ending == "A part that needs Python comes here in the notebook, in Jupyter. Read this."


ASK = "import robeda_nb as rb\nrb.ask('{}', 1, name='q1')"


@pytest.mark.parametrize(
    ("name", "cells", "words"),
    [
        ("a", [code("1"), code("1 / 0")], "a.ipynb stopped at its code cell 2. ZeroDivisionError"),
        ("a", [code(ASK.format("One?")), code(ASK.format("Two?"))], 'are called "q1"'),
        ("a", [prose("![](lost.png)")], "shows the picture lost.png"),
        ("index", [prose("Hello")], "keeps the names"),
    ],
)
def test_a_notebook_that_cannot_be_a_page_is_named_and_nothing_is_written(
    tmp_path, capsys, name, cells, words
):
    write(tmp_path / f"mine/{name}.ipynb", *cells)
    assert build(tmp_path) == 1
    assert words in capsys.readouterr().err
    assert not (tmp_path / "site").exists()


def test_other_refusals(tmp_path, capsys):
    def refusal(*options):
        assert build(tmp_path, *options) == 1
        return capsys.readouterr().err

    assert "There is no notebook" in refusal()
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/a.ipynb").write_text("{")
    assert "cannot be read as a notebook" in refusal()
    assert "Add --live" in refusal("--pyodide", str(tmp_path))
    assert "has no pyodide-lock.json" in refusal("--live", "--pyodide", str(tmp_path))
    lock = {"info": {"version": "0.29.0"}, "packages": {}}
    (tmp_path / "pyodide-lock.json").write_text(json.dumps(lock))
    assert "has Pyodide 0.29.0" in refusal("--live", "--pyodide", str(tmp_path))
