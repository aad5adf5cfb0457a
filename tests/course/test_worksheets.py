"""Each key is worked out again from the printed sheet, with numpy and scipy alone."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from bs4 import BeautifulSoup

import robeda_nb as rb
from robeda_nb.cli import main
from tests.lessons.test_answers import fitted_without, half_normal, lenth_margin, pse
from tests.results import MARKUP

RELEASED = json.loads((Path(__file__).parents[1] / "released/sheets.json").read_text("utf-8"))


def page(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def rows(table):
    return [[cell.get_text() for cell in row.find_all(["td", "th"])] for row in table("tr")]


def value(text):
    return float(text.replace("−", "-").strip("[]"))


def made(folder, *options):
    """Each student's sheet, with its line of the key."""
    assert main(["worksheet", str(folder / "out"), "--students", "12", *map(str, options)]) == 0
    (sheets,), (key,) = (folder.glob(f"out/{kind}-*") for kind in ("worksheets", "key"))
    header, *lines = rows(page(key).table)
    sections = page(sheets)("section")
    assert len({each.get_text().partition("Name:")[2] for each in sections}) == 12
    return list(zip(sections, (dict(zip(header, x, strict=True)) for x in lines), strict=True))


def from_data(folder, name):
    if not name:
        return []
    data = rb.datasets.load(name)
    data.to_csv(folder / "mine.csv", index=data.index.name is not None)
    return ["--data", folder / "mine.csv"]


@pytest.mark.parametrize("released", RELEASED, ids=lambda each: each["arguments"])
def test_the_same_seed_and_arguments_give_the_released_sheets(tmp_path, released):
    (_, arguments), *files = released.items()
    assert main(["worksheet", str(tmp_path), *arguments.split()]) == 0
    for name, words in files:
        html = (tmp_path / name).read_text("utf-8")
        body = html[html.index("<body") : html.index('<script type="module"')]
        assert re.sub(r"<.*?>", " ", body).split() == words.split()


@pytest.mark.parametrize(
    ("data", "shape"), [("", (5, 5)), ("", (3, 3)), ("", (4, 5)), ("", (7, 7)), ("barley", (3, 5))]
)
def test_a_polish(tmp_path, data, shape):
    options = ["--rows", shape[0], "--columns", shape[1], "--outliers", 1]
    for sheet, key in made(tmp_path, *options, *from_data(tmp_path, data)):
        header, *lines = rows(sheet.table)
        board = np.array([[value(text) for text in line[1:]] for line in lines])
        assert (board[:-1, :-1] > 0).all()
        assert not any(text for table in sheet("table")[1:] for text in rows(table)[1][1:])
        for sweep in range(5):
            fibers = board.T if sweep % 2 else board
            medians = np.quantile(fibers[:, :-1], 0.5, axis=1, method="lower")
            fibers[:, :-1] -= medians[:, None]
            fibers[:, -1] += medians
        assert np.allclose(medians, 0)
        assert value(key["common"]) == pytest.approx(board[-1, -1])
        i, j = np.unravel_index(np.abs(board[:-1, :-1]).argmax(), shape)
        cell, numbers = key["cell: residual, value that fits"].split(": ")
        assert cell == f"({lines[i][0]}, {header[j + 1]})"
        assert value(numbers.split(", ")[0]) == pytest.approx(board[i, j])


@pytest.mark.parametrize("data", ["", "barley", "warpbreaks"])
def test_flagging(tmp_path, data):
    counts = set()
    for sheet, key in made(tmp_path, "--topic", "flagging", *from_data(tmp_path, data)):
        sample = np.array([value(text) for text in sheet.b.get_text().split("; ")])
        sizes, s, ratios = half_normal(sample)
        assert value(key["s"]) == pytest.approx(s, abs=0.051)
        printed = sizes / [value(line[1]) for line in rows(sheet.table)[1:]]
        count = int((printed / np.sort(printed)[3] > 1.5).argmin())
        assert count == (ratios > 1.5).argmin()  # the rounded working values give the same verdict
        furthest = sample[np.argsort(-np.abs(sample - np.median(sample)))[:count]]
        assert sorted(map(value, re.findall(r"[−\d.]+", key["exotic"]))) == sorted(furthest)
        counts.add(count)
    assert len(counts) > 1


@pytest.mark.parametrize("data", ["", "penicillin"])
def test_a_replacement_value(tmp_path, data):
    for sheet, key in made(tmp_path, "--topic", "replacement", *from_data(tmp_path, data)):
        texts = np.array(rows(sheet.table))[1:, 1:]
        ((i, j),) = np.argwhere(np.char.startswith(texts, "["))
        expected = fitted_without(np.vectorize(value)(texts), i + 1, j + 1)
        assert value(key["replacement"]) == pytest.approx(expected, abs=0.0051)
        assert value(key["outlying portion"]) == pytest.approx(value(texts[i, j]) - expected, 1e-3)


@pytest.mark.parametrize("data", ["", "drill"])
def test_lenths_method(tmp_path, data):
    for sheet, key in made(tmp_path, "--topic", "lenth", *from_data(tmp_path, data)):
        pairs = np.reshape(rows(sheet.table)[1:], (-1, 2))
        effects = np.array([value(text) for text in pairs[:, 1]])
        assert value(key["PSE"]) == pytest.approx(pse(effects), rel=1e-3)
        assert value(key["margin"]) == pytest.approx(lenth_margin(effects), rel=0.01)
        active = pairs[np.abs(effects) > lenth_margin(effects), 0]
        assert set(re.split(", | and ", key["active"])) == (set(active) or {"none"})


@pytest.mark.parametrize("topic", ["polish", "replacement"])
def test_a_teachers_labels_stay_text_and_the_sheet_owns_up(tmp_path, topic):
    table = rb.datasets.load("barley").iloc[:4].set_axis(MARKUP).rename_axis("farm")
    table.to_csv(tmp_path / "mine.csv")
    options = ["--topic", topic, "--data", tmp_path / "mine.csv", "--outliers", 1]
    sheet, _ = made(tmp_path, *options)[0]
    assert "from mine.csv, altered on purpose" in sheet.get_text()
    assert MARKUP[0][:10] in sheet.get_text()
    assert not any(page(path).find("img") for path in tmp_path.glob("out/*"))


@pytest.mark.parametrize(
    ("options", "data", "words"),
    [
        ("--outliers 9", "", "--outliers must be"),
        ("--topic lent", "", 'Did you mean "lenth"?'),
        ("--topic lenth", "barley", "needs a two-level design"),
        ("--topic polish", "warpbreaks", "one value in each cell"),
        ("--topic replacement", "catalysts", "three rows with no empty cell"),
    ],
)
def test_an_impossible_worksheet_is_refused(tmp_path, capsys, options, data, words):
    given = [*options.split(), *map(str, from_data(tmp_path, data))]
    assert main(["worksheet", str(tmp_path / "out"), *given]) == 1
    assert words in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
