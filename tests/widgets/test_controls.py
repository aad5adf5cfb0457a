"""What each control does, asserted on the result and on what is sent to the browser."""

import ipywidgets
import matplotlib.pyplot as pyplot
import pytest
from PIL import Image
from pytest import approx

import robeda_nb as rb
from robeda_nb.widgets.payload import packed
from tests.conftest import GOLD_MODEL
from tests.results import AWKWARD, FINDINGS, ORDINARY, SAMPLE, SMALL, gold
from tests.widgets.driving import ask, choose, control, labels, reading


def test_polish_controls():
    given = rb.polish([[1, 6, 3], [5, 9, 2], [6, 4, 7]])
    view = rb.explore(given)
    choose(view, "Order", "columns first")
    assert view.result.result.residuals.abs().sum() == 14
    choose(view, "Statistic", "mean")
    assert "Undo edits" not in labels(view)
    ask(view, kind="edit", key="3.4", text="18")
    assert view.result.result.common == approx(52 / 9)
    assert given.result.recompose()[2, 2] == 9
    choose(view, "Undo edits")
    assert view.result.result.common == approx(43 / 9)


@pytest.mark.parametrize(
    ("typed", "value"), [("2,5", 2.5), (" −3 ", -3), ("0,125", 0.125), ("1e2", 100)]
)
def test_a_cell_takes_numbers_as_people_type_them(typed, value):
    view = rb.explore(rb.polish(SMALL), "Beside the mean")
    ask(view, kind="edit", key="3.0", text=typed)
    assert view.result.result.recompose()[1, 1] == value


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("12a", "not a number"),
        ("", "not a number"),
        ("inf", "not a number"),
        ("1,250", "two things"),
    ],
)
def test_an_error_is_shown_and_then_cleared(typed, words):
    view = rb.explore(rb.polish(SMALL), "Beside the mean")
    state = ask(view, kind="edit", key="3.0", text=typed, id="first")
    assert words in state["error"]
    assert state["answered"] == "first"
    assert view.result.result.recompose()[1, 1] == 14
    assert ask(view, kind="edit", key="3.0", text="3")["error"] == ""


def test_the_suspects_can_be_put_back():
    given = FINDINGS["replicated"]()
    view = rb.explore(given, "Effects")
    choose(view, "Put the suspects back in", "on")
    assert view.result.tests["p"].equals(given.tests["p_all"].rename("p"))
    assert view.result.suspects.equals(given.suspects)
    assert view._story.frames[0].heading == "Each factor by itself, with the suspects left in"
    choose(view, "Put the suspects back in", "off")
    assert view.result.tests.equals(given.tests)


def test_the_suggested_scale_can_be_taken():
    view = rb.explore(FINDINGS["wrong scale"]())
    assert labels(view) == ["Analyse"]  # it has no suspects to put back
    choose(view, "Analyse", "1/time")
    assert view.result.tests.equals(FINDINGS["reciprocal"]().tests)


def test_the_suspects_are_set_aside_one_at_a_time():
    story = rb.explore(FINDINGS["rivals"](), "Suspects")._story

    def set_aside(frame):
        (layer,) = (layer for layer in frame.panels[0].layers if layer.name == "set aside")
        return sorted(layer.x)

    assert [len(set_aside(frame)) for frame in story.frames] == [0, 0, 1, 1, 2]
    assert set_aside(story.frames[-1]) == [1, 5]  # the rows that were mistyped, from 1


def test_screening_can_be_calibrated():
    view = rb.explore(ORDINARY["screening"]())
    nominal = view.result.margin
    choose(view, "Make β true", "on")
    assert view.result.margin / nominal == approx(4.81 / 2.93, rel=0.03)


def test_robust_controls(gold):
    view = rb.explore(rb.robust_anova(gold, GOLD_MODEL), "Replace")
    choose(view, "Cut-off", "2.7")
    choose(view, "Winsorize", "1.00")
    fresh = rb.robust_anova(gold, GOLD_MODEL, cutoff=2.7, winsorize=1)
    assert view.result.table.equals(fresh.table)
    assert f">{fresh.table.loc['dentist:method', 'inner_ms']:.0f}<" in str(view._stage.story)
    ask(view, kind="page", number=view._stage.state["tabs"].index(["Flag", "gold"]))
    choose(view, "Rule", "Z scores")
    assert (reading(view, "Cut-off"), view.result.flags["gold"].cutoff) == ("3.0", 3)


def test_cutoffs_by_term_survive_winsorizing_and_can_be_gone_back_to():
    view = rb.explore(rb.robust_anova(SMALL, cutoff={"row": 2.5}), "Result")
    choose(view, "Winsorize", "0.00")
    assert view.result.cutoffs["cutoff"].tolist() == [2.5, 1.5, 1.5]
    choose(view, "Cut-off", "2.0")
    assert view.result.cutoffs["cutoff"].tolist() == [2, 2, 2]
    choose(view, "Cut-off", "by term")
    assert view.result.cutoffs["cutoff"].tolist() == [2.5, 1.5, 1.5]


@pytest.mark.parametrize(
    ("make", "page"),
    [
        (gold, "dentist:method:gold"),
        (gold, "Replace"),
        (gold, "Result"),
        (ORDINARY["sample"], "Replace"),
        (lambda: rb.robust_anova(rb.datasets.load("warpbreaks"), "breaks ~ wool*tension"), "wool"),
    ],
)
def test_each_story_sent_ahead_is_the_one_that_its_cutoff_gives(make, page):
    view = rb.explore(make(), page)
    ahead = view._exhibit.at_every_cutoff(view._page)
    for text, story in list(zip(control(view, "Cut-off")["options"], ahead, strict=True))[::3]:
        choose(view, "Cut-off", text)
        assert packed([story]) == packed([rb.explore(view.result, page)._story]), text


@pytest.mark.parametrize("name", [name for name in ORDINARY if name not in ("game", "cutoff")])
def test_every_control_on_a_page_changes_that_page(name):
    sensitive = {  # data on which each control has something to work on
        "screening": AWKWARD["active effects"],
        "polish": lambda: rb.polish([[1, 6, 3], [5, 9, 2], [6, 4, 7]]),
        "sample": lambda: rb.flag_sample(SAMPLE, cutoff=1.4),
    }
    result = (ORDINARY | sensitive)[name]()
    for number, _ in enumerate(rb.explore(result)._stage.state["tabs"]):
        first = rb.explore(result)
        for each in ask(first, kind="page", number=number)["controls"]:
            stories = []
            for text in dict.fromkeys([*each["options"][:2], each["options"][-1]]):
                view = rb.explore(result)
                ask(view, kind="page", number=number)
                choose(view, each["label"], text)
                stories.append(view._stage.story)
                view.close()
                if stories[-1] != first._stage.story:
                    break
            assert stories[-1] != first._stage.story, (first._page.tab, each["label"])
        first.close()


def test_a_lesson_can_ask_for_fewer_controls():
    view = rb.explore(gold(), "Result", controls=["cutoff"])
    assert labels(view) == ["Cut-off"]
    assert {"tabs", "position", "your turn"} < set(view._stage.state["without"])
    assert labels(rb.outlier_game(controls=[])) == ["Reveal"]
    with pytest.raises(rb.InputError, match="not 'cut-off'. Did you mean \"cutoff\""):
        rb.explore(gold(), controls=["cut-off"])


def test_a_mark_with_no_answer_is_taken_back():
    view = rb.explore(rb.replace_outliers(SMALL, [(1, 1), (2, 1)]))
    state = ask(view, kind="pick", keys=["0,0", "1,0", "2,0"])
    assert "every cell of column 1" in state["error"]
    assert state["picked"] == ["0,0", "1,0"]
    choose(view, "Clear the marks")
    assert view.result.values.empty


def test_a_power_that_the_data_cannot_take_is_taken_back():
    view = rb.explore(rb.nonadditivity(SMALL))
    assert "needs positive data" in choose(view, "Power (0 is log)", "0.00")["error"]
    assert reading(view, "Power (0 is log)") == "1.00"


def test_game_presets_set_the_other_controls():
    view = rb.outlier_game()
    choose(view, "Preset", "two in a row of three")
    assert (reading(view, "Table"), view.result.puzzle[0].shape) == ("5 × 3", (5, 3))
    choose(view, "Table", "7 × 8")
    assert view.result.puzzle[0].shape == (7, 8)


def test_a_second_click_on_reveal_does_not_skip_the_reveal():
    view = rb.outlier_game()
    for _ in range(2):
        ask(view, kind="control", name="", label="Reveal", place=0)
    assert (view.result.number, view.result.is_revealed) == (1, True)


def test_a_live_study_can_be_run_and_stopped():
    view = rb.explore(ORDINARY["cutoff"]())
    state = choose(view, "Run with a new seed")
    while state["running"]:
        state = ask(view, kind="advance")
    assert view.result.cutoff == rb.simulate_cutoff(shape=(4, 5), samples=9000, seed=2).cutoff
    choose(view, "Pairs", "1,000,000")
    choose(view, "Run with a new seed")
    state = choose(view, "Stop")
    assert view.result.interrupted
    assert (labels(view)[0], state["error"]) == ("Run with a new seed", "")


def test_a_view_has_its_numbers_and_a_picture_and_leaves_nothing_open():
    before = len(ipywidgets.widgets.widget._instances)
    view = rb.explore(gold())
    bundle = view._repr_mimebundle_()
    assert "13768" in bundle["text/plain"]
    assert {"image/png", "application/vnd.jupyter.widget-view+json"} < set(bundle)
    assert pyplot.get_fignums() == []
    view.close()
    assert len(ipywidgets.widgets.widget._instances) == before


def test_save_animation(tmp_path):
    view = rb.explore(rb.polish([[1, 2], [3, 5]]))
    view.save_animation(tmp_path / "steps.gif", seconds=0.5, dpi=40)
    with Image.open(tmp_path / "steps.gif") as gif:
        assert gif.n_frames == sum(frame.track != 1 for frame in view._story.frames)
        assert gif.info["duration"] == 500


def test_a_notebook_is_never_overwritten(tmp_path):
    (notebook := tmp_path / "mine.ipynb").write_text("my work")
    with pytest.raises(rb.InputError, match="never overwritten"):
        rb.explore(rb.polish(SMALL)).save_html(notebook)
    assert notebook.read_text() == "my work"
