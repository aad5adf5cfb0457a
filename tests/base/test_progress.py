"""Long work shows a sign of life. Nothing is timed: the wait is set to nothing, or for ever."""

import threading

import pytest

import robeda_nb as rb
from robeda_nb.base import progress
from tests.results import SMALL


class Bar:
    def __init__(self):
        self.said, self.is_closed, self.was_drawn = [], False, threading.Event()

    def set_description_str(self, words):
        self.said.append(words)
        self.was_drawn.set()

    def close(self):
        self.is_closed = self.n == 1


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.delenv(progress.QUIET_VARIABLE)
    monkeypatch.setattr(progress, "PATIENCE", 0)


@pytest.fixture
def bar(impatient, monkeypatch):
    made = Bar()
    monkeypatch.setattr(progress, "_new_bar", lambda _: made)
    return made


@pytest.fixture
def no_threads(monkeypatch):
    """As in Pyodide."""

    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    monkeypatch.setattr(progress, "REDRAW_EVERY", 0)


def test_a_bar_appears_during_work_that_never_reports_and_goes_after_an_interrupt(bar):
    def stuck(fiber):
        assert bar.was_drawn.wait(60)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        rb.robust_anova(SMALL, statistic=stuck)
    assert bar.is_closed
    assert rb.polish(SMALL).status == "converged"


def test_the_outermost_count_is_the_one_shown(bar, no_threads):
    rb.simulate_detectors(tables=3)
    assert [words.partition(" (")[0] for words in bar.said] == [
        f"robeda-nb: table {number} of 3" for number in (1, 2, 3)
    ]


def test_the_real_bar_goes_to_stderr(impatient, no_threads, capsys):
    rb.polish(SMALL)
    out, err = capsys.readouterr()
    assert out == "" and "polishing, step 2" in err


def test_it_can_be_turned_off_and_quick_work_has_none(bar, no_threads, monkeypatch):
    rb.simulate_cutoff(shape=(4, 5), samples=100, progress=False)
    with monkeypatch.context() as quietly:
        quietly.setenv(progress.QUIET_VARIABLE, "1")
        rb.polish(SMALL)
    monkeypatch.setattr(progress, "PATIENCE", 1e6)
    rb.polish(SMALL)
    assert bar.said == []


def test_every_function_that_can_take_long_is_watched():
    instant = {"InputError", "ask", "check", "datasets", "hand_in", "plots", "slash", "workbench"}
    watched_within = {"explore", "look", "outlier_game", "simulate_cutoff"}
    functions = [getattr(rb, name) for name in set(rb.__all__) - instant - watched_within]
    functions += [getattr(rb.plots, name) for name in rb.plots.__all__]
    assert [each.__name__ for each in functions if each.__code__.co_name != "watched"] == []


def test_an_interrupted_view_still_answers_the_browser(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    view = rb.explore(SMALL)
    monkeypatch.setattr(view._exhibit, "pick", interrupted)
    view._answer({"kind": "pick", "keys": ["0,0"], "id": "7"})
    assert view._stage.state["answered"] == "7"
    assert "interrupted" in view._stage.state["error"]
