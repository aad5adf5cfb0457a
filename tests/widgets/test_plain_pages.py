"""The pages that show one thing, and the captions that speak in a table's own numbers."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import robeda_nb as rb
from robeda_nb.scenes.geometry import point_labels, scales
from robeda_nb.scenes.panels import Axis, Cell, Chart, Grid, Layer, Prose
from robeda_nb.scenes.story import WHOLE
from robeda_nb.stories.board import entry_key
from robeda_nb.widgets.markup import panel_html
from tests.lessons.by_hand import flagged
from tests.results import gold
from tests.widgets.test_stories import drawn, story_of, value

ROWS = st.lists(st.integers(-50, 50), min_size=3, max_size=3)


def layer_of(story, role):
    chart, *_ = drawn(story, 0, Chart)
    return next(each for each in chart.layers if (each.kind, each.role) == ("points", role))


def sweeps_of(table):
    return [frame.caption for frame in story_of(rb.polish(table)).frames if frame.track == WHOLE]


def test_the_averages_are_means_and_not_medians():
    story = rb.look([[1, 2, 9], [4, 4, 7]], page="Averages")._story
    assert list(layer_of(story, "accent").y) == approx([4, 5])
    figures = drawn(story, 0, Chart)[0].layers[-1]
    assert list(map(value, figures.labels)) == [4, 5]
    assert min(figures.y) > 9


def test_crowded_averages_take_turns_on_two_lines():
    data = rb.datasets.load("dental_gold")
    story = rb.look(data, "hardness ~ dentist*method*gold", page="Averages")._story
    _, methods, golds = (chart.layers[-1] for chart in drawn(story, 0, Chart))
    assert list(map(value, golds.labels)) == list(data.groupby("gold")["hardness"].mean().round())
    assert (len(set(methods.y)), len(set(golds.y))) == (1, 2)


def test_a_whole_sweep_is_told_in_the_tables_numbers():
    first, moved, second, *_ = sweeps_of([[3, 8, 5], [6, 12, 7], [10, 13, 31]])
    assert first == "Find the median of each row: 5, 7 and 13."
    assert "10, 13, 31 have become −3, 0, 18, and 13 has gone to the effect of row 3" in moved
    assert second.endswith("−2, 3 and 0. The median of the row effects, 7, goes to the corner.")


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(ROWS, min_size=3, max_size=3))
def test_every_example_is_a_median_that_really_moves(table):
    for caption in sweeps_of(table)[1::2]:
        found = re.search(r"example, (.+) have become (.+), and (\S+) has gone", caption)
        was, left, (amount,) = (list(map(value, part.split(", "))) for part in found.groups())
        assert np.median(was) == amount != 0
        assert list(np.subtract(was, amount)) == left


def test_the_dots_are_the_exotics_that_seheult_and_tukey_print():
    exotics = layer_of(story_of(gold(), "Flag/as dots"), "exotic")
    named = {label: x for label, x in zip(exotics.labels, exotics.x, strict=True) if label}
    assert named == {
        "dentist 5": -57,
        "method 3": -65,
        "gold 6": 95,
        "dentist 5, method 3": -208,
        "dentist 4, method 3": -146,
        "method 3, gold 8": -172,
    }
    assert len(exotics.x) == 6 + 19


@pytest.mark.parametrize(("cutoff", "wanted"), [(1.5, [22]), (2.5, [])])
def test_a_sample_as_dots(cutoff, wanted):
    """The largest ratio is (12 / 1.43) / (2 / 0.50), or 2.1."""
    story = story_of(rb.flag_sample([7, 9, 10, 12, 22], cutoff=cutoff), "As dots")
    assert list(layer_of(story, "exotic").x) == wanted


def test_the_brief_result_drops_the_tables_and_keeps_the_error_rate():
    brief, whole = (story_of(gold(), page) for page in ("Result/in brief", "Result"))
    assert [len(drawn(story, 0, Grid)) for story in (brief, whole)] == [0, 2]
    assert re.match(r"Pure noise gives an exotic entry in .*\d+%", *brief.notes)


def test_one_subtable_by_its_name():
    (grid,) = (
        each
        for each in drawn(story_of(gold().sweep.result, "dentist:method"), 0, Grid)
        if each.title == "dentist:method"
    )
    assert [value(line[-1].text) for line in grid.rows[1:]] == [0, 0, 9, -146, -208]
    assert [cell.text for cell in grid.rows[0]] == ["dentist", "1", "2", "3"]
    assert grid.across == "method"


@pytest.mark.parametrize(
    ("name", "model", "across", "last_head"),
    [
        ("catalysts", "time ~ block + catalyst", "catalyst", "4"),
        ("dental_gold", "hardness ~ dentist*method*gold", "gold", "8"),
        ("barley", None, "variety", "Velvet"),
    ],
)
def test_the_columns_factor_is_named_over_them(name, model, across, last_head):
    view = rb.look(rb.datasets.load(name), model)
    (grid,) = (each for each in drawn(view._story, 0, Grid) if each.key == "data")
    assert (grid.across, grid.rows[0][-1].text) == (across, last_head)
    view.close()


def test_the_curves_alone_are_the_last_ones():
    study = rb.simulate_cutoff(shape=(10,), samples=20_000, seed=2, progress=False)
    story = story_of(study, "The curves alone")
    assert len(story.frames) == len(drawn(story, 0, Chart)) == 1
    assert list(layer_of(story, "third").x) == [study.cutoff] != [study.history[0].cutoff]


@pytest.mark.parametrize("distribution", ["slash", "one-wild"])
def test_two_worlds_drop_what_the_rule_flags_and_average_the_rest(distribution):
    study = rb.simulate_cutoff(shape=(7,), samples=500, distribution=distribution, progress=False)
    story = story_of(study, "Two worlds")
    wild, calm = study.trial.draw(8, np.random.default_rng(1))
    for index, cutoff in enumerate([1e9, 1, 1.5, 2.5]):
        *charts, bars = drawn(story, index, Chart)
        if index:
            badness = study.curves.loc[cutoff, ["gaussian", distribution]].to_numpy()
            assert bars.layers[0].x == approx(badness)
        for chart, samples in zip(charts, (calm.T, wild.T), strict=True):
            layers = {each.name: each for each in chart.layers}
            counts = [flagged(each, cutoff) for each in samples]
            assert [np.sum(layers["dropped"].y == -i) for i in range(8)] == counts
            for i, (sample, count) in enumerate(zip(samples, counts, strict=True)):
                nearest_first = sample[np.abs(sample - np.median(sample)).argsort()]
                average = nearest_first[: 7 - count].mean().clip(-12, 12)
                assert layers["average of those kept"].x[i] == pytest.approx(average)


@pytest.mark.parametrize(
    "options", [{"shape": (4, 5)}, {"shape": (31,)}, {"shape": (9,), "winsorize": 0.5}]
)
def test_two_worlds_are_only_for_a_small_sample_whose_flags_are_dropped(options):
    study = rb.simulate_cutoff(samples=50, progress=False, **options)
    with pytest.raises(rb.InputError, match="Two worlds"):
        story_of(study, "Two worlds")


def test_the_plot_alone_is_the_brief_results_plot_with_no_sentences():
    result = rb.robust_anova(rb.datasets.load("barley"))
    alone, brief = story_of(result, "Result/plot alone"), story_of(result, "Result/in brief")
    assert drawn(brief, 0, Prose)
    assert not drawn(alone, 0, Prose)
    assert list(layer_of(alone, "exotic").x) == list(layer_of(brief, "exotic").x) != []


def test_an_observation_near_the_middle_is_not_named_beside_a_far_one():
    table = np.random.default_rng(2).normal(size=(8, 8)).round(1)
    table[0, 0] += 60
    table[3, 3] += 12
    table[5, 5] -= 40
    diamonds = layer_of(story_of(rb.robust_anova(table), "Result/plot alone"), "exotic")
    named = {
        round(x, -1): bool(label) for x, label in zip(diamonds.x, diamonds.labels, strict=True)
    }
    assert named == {60: True, -40: True, 10: False}


def test_a_tables_headings_are_all_of_one_size():
    grid, *_ = drawn(rb.look(rb.datasets.load("barley"))._story, 0, Grid)
    assert {cell.mark for cell in grid.rows[0]} == {"name"}


def test_move_by_move_changes_two_subtables_at_each_step_and_ends_at_the_polish():
    bakes = rb.datasets.load("bakes")
    sweep = rb.polish(bakes, "mark ~ cook*oven*dish", order=["dish", "oven", "cook"])
    start, *moves, end = story_of(sweep, "Move by move").frames
    assert [frame.heading.split(" from ")[1] for frame in moves] == [
        "cook:oven:dish to cook:oven",
        "cook:oven:dish to cook:dish",
        "cook:oven to cook",
        "cook:dish to dish",
        "cook:oven to oven",
        "cook to common",
    ]
    line_of = {
        entry_key(line, i): line
        for line in sweep.start.design.lines
        for i in range(len(sweep.result.entries[line.position]))
    }
    shown = dict(start.texts)
    for frame in moves:
        assert len({line_of[key] for key in frame.texts}) == 2
        shown |= frame.texts
    assert not end.texts
    assert sorted(filter(None, map(value, shown.values()))) == [-5, -4, -1, -1, -1, 1, 1, 1, 7]


def test_a_label_keeps_off_a_line():
    layers = [Layer("line", [0, 2], [1, 1]), Layer("points", [1], [1], labels=["here"])]
    chart = Chart(key="", layers=layers, x=Axis(limits=(0, 2)), y=Axis(limits=(0, 2)))
    (label,) = point_labels(chart, *scales(chart))
    assert abs(label.middle - label.point[1]) > 0.45


def test_a_table_too_large_for_lines_has_no_three_scales():
    table = np.random.default_rng(1).uniform(1, 2, (40, 3))
    (frame,) = story_of(rb.nonadditivity(table), "Three scales").frames
    assert "too large" in frame.caption


@pytest.mark.parametrize(
    ("name", "ends"), [("penicillin", {"blend 1", "blend 5"}), ("seedlings", {"A", "E"})]
)
def test_a_held_factors_levels_are_never_labelled_by_a_bare_number(name, ends):
    story = story_of(rb.robust_anova(rb.datasets.load(name)), "Result/in brief")
    (chart,) = drawn(story, 0, Chart)
    plain = [layer for layer in chart.layers if layer.role == "plain"]
    assert {label for layer in plain for label in layer.labels} == ends


def test_the_name_over_the_columns_is_text_and_has_room_of_its_own():
    rows = [[Cell("a"), Cell("1")], [Cell("b"), Cell("2")]]
    plain, named = Grid(key="", rows=rows), Grid(key="", rows=rows, across="<i>")
    assert named.size[1] > plain.size[1]
    assert "&lt;i&gt;" in panel_html(named)
    assert "<caption" not in panel_html(plain)


@pytest.mark.parametrize(
    ("name", "model", "across"),
    [("catalysts", "time ~ block + catalyst", "catalyst"), ("virginia_slip", None, "")],
)
def test_a_polish_names_its_columns_if_they_are_only_numbered(name, model, across):
    story = story_of(rb.polish(rb.datasets.load(name), model))
    assert [grid.across for grid in drawn(story, 0, Grid) if grid.key == "board"] == [across]


def test_a_downsweep_can_be_told_a_layer_at_a_time():
    """The figures are Seheult and Tukey's."""
    result = rb.robust_anova(rb.datasets.load("dental_gold"), "hardness ~ dentist*method*gold")
    story = story_of(result.downsweep(), "Layer by layer")
    assert len(story.frames) == 4
    (factors,), (interactions,) = drawn(story, 1, Prose), drawn(story, 2, Prose)
    assert "gold goes into dentist:gold, as 13768 is under 2 × 7068." in factors.points
    assert "dentist:gold is held, as 8262 is at least 2 × 2253." in interactions.points
    boxes = [label for layer in drawn(story, 1, Chart)[0].layers for label in layer.labels]
    assert "dentist:gold*\n8262, 39 df" in boxes
    assert "dentist:method:gold (residuals)\n2253, 56 df" in boxes
