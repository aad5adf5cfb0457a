"""What the stories show and ask, against the papers and against working done here by hand."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import norm, t, zscore

import robeda_nb as rb
from robeda_nb.scenes.geometry import point_labels, scales
from robeda_nb.scenes.panels import Chart, DotStrips, Grid, Tiles
from robeda_nb.simulation.game import Round
from robeda_nb.simulation.planted import PRESETS
from robeda_nb.stories.working_values import sorted_sizes
from tests.results import AWKWARD, ORDINARY, SAMPLE, SMALL, bundled, gold
from tests.widgets.driving import ask, choose

PLOTS = [[12, 15, 14], [17, 20, 18], [13, 56, 15]]


def story_of(result, page=None):
    return rb.explore(result, page)._story


def value(text):
    return float(text.replace("−", "-"))


def lasting(story, indices, part):
    return {k: v for i in range(indices[-1] + 1) for k, v in getattr(story.frames[i], part).items()}


def drawn(story, index, kind):
    return [panel for panel, _, _ in story.scene_at(index).placed() if isinstance(panel, kind)]


def questions(story):
    return [frame.question for frame in story.frames if frame.question]


def reply(question, given):
    """What the player says to an answer."""
    if abs(given - question.answer) <= question.tolerance:
        return "right"
    near = (hint for slip, hint in question.slips if abs(given - slip) <= question.tolerance)
    return next(near, "")


@pytest.mark.parametrize("track", [0, 1])
@pytest.mark.parametrize("name", ["polish", "empty row", "nested", "adjusted cells", "robust"])
def test_each_track_ends_at_the_result_and_adds_up_all_the_way(name, track):
    result = (ORDINARY | AWKWARD)[name]()
    sweep = getattr(result, "sweep", result)
    story = story_of(sweep)
    route = story.route(track)
    assert len(route) < len(story.frames)
    within = 0.51 * 10.0 ** -len(story.frames[0].texts["0.0"].partition(".")[2])
    for count in range(1, len(route) + 1):
        texts = lasting(story, route[:count], "texts")
        for each, observation in zip(story.sums.values(), sweep.start.design.values, strict=True):
            total = sum(value(texts[key]) for _, key in each.parts)
            assert total == approx(observation, abs=within * len(each.parts))
    for line, entries in enumerate(sweep.result.entries):
        shown = [value(texts[f"{line}.{i}"]) for i in range(len(entries))]
        assert shown == approx(entries, abs=within)


def test_the_pattern_drains_and_the_outlier_stays_and_is_marked():
    story = story_of(rb.polish(PLOTS))
    first, last = (lasting(story, [i], "shades") for i in (0, len(story.frames) - 1))
    body = [f"3.{i}" for i in range(9)]
    assert np.sign([first[key] for key in body]).tolist() == np.sign(np.ravel(PLOTS) - 15).tolist()
    assert [key for key in body if abs(last[key]) > 0.2] == ["3.7"]
    assert story.frames[-1].marks == {"3.7": "exotic"}
    assert "39 at row 3, column 2" in story.frames[-1].caption


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(0, 999), st.integers(-5000, 5000), st.sampled_from(["rows", "averaged"]))
def test_the_colours_do_not_depend_on_the_general_level(seed, level, order):
    table = np.random.default_rng(seed).integers(0, 64, (3, 5))
    low, high = (
        story_of(rb.polish(t, order=order, max_cycles=2)) for t in (table + 99, table + level)
    )
    ends = [lasting(story, [len(story.frames) - 1], "shades") for story in (low, high)]
    assert ends[0] == approx(ends[1], abs=0.011)
    assert low.frames[0].shades == approx(high.frames[0].shades)


def test_a_strip_slides_to_zero_and_its_bar_grows_by_as_much():
    story = story_of(rb.polish(PLOTS))
    looking, moved = (drawn(story, i, DotStrips)[0].strips[0] for i in story.route(0)[1:3])
    assert [[dot.text for dot in s.dots] for s in (looking, moved)] == [
        ["12", "15", "14"],
        ["−2", "1", "0"],
    ]
    assert [(s.middle.text, s.bar.text) for s in (looking, moved)] == [("14", "0"), ("0", "14")]


def test_the_subtables_keep_their_places_through_the_whole_analysis():
    def places(page):
        placed = story_of(gold(), page).scene_at(-1, steady=True).placed()
        return {panel.title: (x, y) for panel, x, y in placed if isinstance(panel, Tiles)}

    first = places("Upsweep")
    assert len(first) == 8
    for page in ("Flag", "Replace", "replaced", "inner", "additive", "downswept tables"):
        assert places(page) == first, page


def test_flagging_a_sample_shows_every_step():
    story = story_of(rb.flag_sample(SAMPLE), "Flag")
    captions = {frame.heading: frame.caption for frame in story.frames}
    assert "28 becomes 26" in captions["Subtract the centre"]
    assert re.search("3 sizes at zero.*17 above.*18 in all", captions["How many to inspect"])
    assert "Subtract the next size" not in captions
    headings = [frame.heading for frame in story_of(gold(), "dentist:method:gold").frames]
    assert headings.index("Subtract the next size") > headings.index("How many to inspect")


@pytest.mark.parametrize("count", [1, 8, 500])
def test_the_simulated_sizes_are_those_of_sorted_gaussian_samples(count):
    ranks = sorted({0, count // 2, count - 1})
    direct = -np.sort(-np.abs(norm.rvs(size=(4000, count), random_state=1)))[:, ranks]
    for share in (0.25, 0.5, 0.75):
        ours, theirs = (
            np.quantile(each, share, axis=0) for each in (sorted_sizes(count, ranks), direct)
        )
        assert ours == approx(theirs, abs=0.05)


def test_your_turn_at_flagging_follows_table_12():
    count, scale, typical, ratio, exotics = questions(story_of(gold(), "dentist:method"))
    right = [(count, 8), (scale, 208 / 1.769), (typical, 43.1), (ratio, 2.73), (exotics, 2)]
    assert {reply(question, answer) for question, answer in right} == {"right"}
    assert "all of them" in reply(count, 15)
    assert "multiplied" in reply(scale, 208 * 1.769)
    assert "stop at" in reply(exotics, 3)


def test_your_turn_knows_that_flagging_stops_at_the_first_miss():
    exotics = questions(story_of(rb.flag_sample(SAMPLE, cutoff=1.45), "Flag"))[-1]
    assert reply(exotics, 0) == "right"
    assert "even after a miss" in reply(exotics, 1)


def test_replacing_in_a_sample_measures_from_the_centre():
    story = story_of(rb.flag_sample(SAMPLE, cutoff=1.4), "Replace")
    assert "28 becomes 2 + 0.5 × 16 = 10." in " ".join(frame.caption for frame in story.frames)
    question = questions(story)[0]
    assert reply(question, 10) == "right"
    assert "not from zero" in reply(question, 9)
    assert "ordinary entry itself" in reply(question, 18)


def test_your_turn_at_replacement_values_follows_example_1():
    right_side, replacement = questions(story_of(rb.replace_outliers(SMALL, [(1, 1)]), "Solve"))
    assert reply(right_side, 3 * 5 + 4 * 4 - 19) == reply(replacement, 2) == "right"
    assert "number of rows" in reply(right_side, 4 * 5 + 3 * 4 - 19)
    assert "zeros" in reply(right_side, 3 * 19 + 4 * 18 - 33)


def test_your_turn_at_the_rule_of_two_follows_table_9():
    asked = questions(story_of(gold().downsweep("standard")))
    holding, pooling = asked[:2]
    assert holding.choices[int(holding.answer)] == "Pool with dentist:method"
    assert "twice" in reply(holding, 0)
    assert reply(pooling, 40085) == "right"
    assert "plain average" in reply(pooling, (54394 + 32930) / 2)


def test_a_latin_square_is_drawn_with_its_treatments():
    square = drawn(story_of(bundled("orchard_sprays")), 0, Grid)[0]
    letters = np.array([[cell.text[0] for cell in row[1:]] for row in square.rows[1:]])
    assert square.rows[1][1].text == "D 57"
    assert all(sorted(line) == list("ABCDEFGH") for line in [*letters, *letters.T])


def test_the_orders_of_an_averaged_step_stand_side_by_side():
    story = story_of(bundled("rice", method="sarmad"), "Upsweep")
    index = next(i for i, frame in enumerate(story.frames) if "average of" in frame.caption)
    titles = [panel.title for panel in drawn(story, index, Tiles)]
    assert titles == ["replicate first", "treatment first", "average"]


def test_nobody_knows_how_many_outliers_a_round_has():
    counts = [len(Round(PRESETS["ordinary"], 5, number).puzzle[1]) for number in range(200)]
    assert set(counts) == {0, 1, 2, 3}
    assert np.mean(np.equal(counts, 0)) == approx(0.2, abs=0.08)


def test_the_reveal_sets_every_board_beside_the_truth_and_names_the_winner():
    view = rb.outlier_game(seed=1, preset="two in a row of three")
    planted = view.result.puzzle[1]
    ask(view, kind="pick", keys=[f"{i},{j}" for i, j in planted])
    choose(view, "Reveal")
    boards = {panel.title: panel for panel in drawn(view._story, 0, Tiles)}
    assert list(boards)[:3] == ["the truth", "you", "half-normal"]
    assert [boards["you"].rows[i][j].text for i, j in planted] == ["✓", "✓"]
    assert [boards["median-polish"].rows[i][j].text for i, j in planted] == ["○", "○"]
    assert re.search(r"you\b.*win", view._story.frames[0].heading)
    assert "median-polish" not in view._story.frames[0].heading


def test_a_game_and_a_comparison_keep_only_the_rules_named():
    game = rb.outlier_game(rules=["fences", "z"]).result.revealed([])
    assert list(game.chosen) == list(game.table.index) == ["you", "z", "fences"]
    assert list(game.next(game.planting).revealed([]).chosen) == ["you", "z", "fences"]
    found = rb.compare_detectors(PLOTS, rules="half-normal", calibrated=True)
    assert list(found.chosen) == ["picked", "half-normal", "calibrated"]
    for rules, cause in (([], "rules is empty"), (["zed"], "Each of rules"), (3, "Each of rules")):
        with pytest.raises(rb.InputError, match=cause):
            rb.outlier_game(rules=rules)


@pytest.mark.parametrize("unit", [1, 1e-90, 1e90])
def test_the_line_up_counts_noise_as_grubbs_does(unit):
    """So far out, two values cannot both be, and Grubbs's formula for the chance is exact."""
    sample = unit * np.array([1, 2, 3, 4, 5, 6, 7, 14])
    distance = zscore(sample / unit, ddof=1).max()
    t_value = np.sqrt(8 * 6 * distance**2 / (7**2 - 8 * distance**2))
    first, *_, last = rb.look(sample, page="Beside noise")._story.frames
    assert f"is {distance:.1f} standard deviations" in first.caption
    counted = int(re.search(r"In (\d+) of them", last.caption).group(1))
    assert counted / 2000 == approx(2 * 8 * t.sf(t_value, 6), abs=0.015)


@pytest.mark.parametrize("sample", [[1, 2, 9], [5] * 8, range(201)])
def test_some_samples_have_no_line_up(sample):
    with pytest.raises(rb.InputError, match="page"):
        rb.look(list(sample), page="Beside noise")


def test_a_marked_cell_drops_onto_a_line_that_is_parallel_to_the_rest():
    story = story_of(rb.replace_outliers([[1, 2, 4], [11, 50, 14], [6, 7, 9]], [(2, 2)]), "Lines")
    for index, wanted in enumerate(([11, 50, 14], [11, 12, 14])):
        (chart,) = drawn(story, index, Chart)
        (own,) = (layer for layer in chart.layers if layer.role == "accent")
        assert list(own.y) == approx(wanted)


@pytest.mark.parametrize("page", ["Flag", "Result"])
def test_exotics_are_named_and_no_name_strays_into_another_lane(page):
    (chart,) = drawn(story_of(gold(), page), 0, Chart)
    x, y = scales(chart)
    labels, lane = point_labels(chart, x, y), abs(y(1) - y(0))
    named = {label.text: round(float((label.point[1] - y(0)) / lane)) for label in labels}
    assert named.items() >= {"dentist 5": 0, "method 3": 1, "gold 6": 2}.items()
    assert all(abs(label.middle - label.point[1]) < lane / 2 for label in labels)


@pytest.mark.parametrize(("undo", "rung"), [(np.positive, 0), (np.square, 1), (np.exp, 2)])
def test_the_residuals_vanish_on_the_one_scale_where_the_effects_add(undo, rung):
    story = story_of(rb.nonadditivity(undo(np.add.outer([1, 2, 4], [0, 1, 3]))), "Three scales")
    grids = [drawn(story, index, Grid)[0] for index in range(3)]
    texts = [[cell.text for line in grid.rows[1:] for cell in line[1:]] for grid in grids]
    assert [any(map(value, each)) for each in texts] == [index != rung for index in range(3)]


def test_with_a_zero_there_is_no_other_scale():
    (frame,) = story_of(rb.nonadditivity([[0, 1, 2], [3, 5, 9]]), "Three scales").frames
    assert "need positive data" in frame.caption


def test_no_bar_points_against_the_number_on_its_edge():
    story = story_of(rb.polish(PLOTS))
    for index in range(len(story.frames)):
        texts, shades = (lasting(story, [index], part) for part in ("texts", "shades"))
        edges = [f"{line}.{entry}" for line in (1, 2) for entry in range(3)]
        assert all(value(texts[key]) * shades[key] >= 0 for key in edges)
    assert any(shades[key] for key in edges)


def test_a_blank_f_test_has_its_reason():
    comparison = rb.compare_detectors([[21, 22, 3], [4, 5, 6], [7, 8, 9]], [(1, 1), (1, 2)])
    assert re.search(r"picked +2 +2 +the rest fit exactly", repr(comparison))


def test_a_small_mean_square_and_a_rise_print_as_what_they_are():
    result = rb.robust_anova([[100, 100.3, 100.1], [300, 300, 300.4], [500.2, 500, 500.1]])
    assert "0.0 " not in repr(rb.anova(result.sweep.start.table()))
    rising = rb.robust_anova([[0, 0, 0, 0], [1, 1, 1, -3.1], [2, 2, 2.1, -6], [0, 0.1, 0, 0]])
    assert rising.table.loc["row", "change_pct"] < -1000
    assert re.search(r"row .* rose \d+-fold", repr(rising))


def test_a_small_three_way_polish_shows_every_entry_as_a_number():
    sweep = rb.polish(rb.datasets.load("bakes"), "mark ~ cook*oven*dish")
    grids = {grid.title: grid for grid in drawn(story_of(sweep), -1, Grid)}
    assert [cell.text for cell in grids["cook:oven"].rows[2]] == ["Bo", "0", "−4", "0"]
    assert grids["cook:oven:dish"].rows[-1][-1].text == "−5"
