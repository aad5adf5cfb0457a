"""Programs written against the first release still run. `api.json` was made from it, at 5fbe976."""

import contextlib
import inspect
import json
from operator import attrgetter
from pathlib import Path

import matplotlib.pyplot as pyplot
import pytest

import robeda_nb as rb
from robeda_nb.cli import main
from robeda_nb.exhibits import exhibit_of
from robeda_nb.exhibits.exhibit import find_page

RELEASED = json.loads(Path(__file__).with_name("api.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def scope(tmp_path_factory):
    """What the examples of its API page leave behind."""
    names = {}
    with contextlib.chdir(tmp_path_factory.mktemp("api")):
        for block in RELEASED["code"]:
            exec(block, names)
    pyplot.close("all")
    return names


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_each_argument_keeps_its_name_its_place_and_its_default(name):
    now = list(inspect.signature(attrgetter(name)(rb)).parameters.values())
    spelled = [p.name if p.default is p.empty else f"{p.name}={p.default!r}" for p in now]
    for place, argument in enumerate(RELEASED["signatures"][name]):
        assert argument.lstrip("*") in spelled
        if not argument.startswith("*"):
            assert (spelled[place], now[place].kind.name) == (argument, "POSITIONAL_OR_KEYWORD")
    assert all("=" in each for each in spelled[len(RELEASED["signatures"][name]) :])


@pytest.mark.parametrize("source", RELEASED["attributes"])
def test_each_result_keeps_its_parts(scope, source):
    result = eval(source, scope)
    for part in RELEASED["attributes"][source].split():
        eval(f"result.{part}", {"result": result})


@pytest.mark.parametrize("source", RELEASED["pages"])
def test_each_page_keeps_its_name(scope, source):
    pages = exhibit_of(eval(source, scope)).pages()
    for name in RELEASED["pages"][source]:
        for spelling in {name, *name.split("/")}:
            assert pages[find_page(pages, spelling)]


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_each_command_keeps_its_flags(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    words = capsys.readouterr().out.replace(",", " ").split()
    assert set(RELEASED["flags"][command]) <= set(words)
