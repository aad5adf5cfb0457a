"""What a robust ANOVA says of itself: its headline, its pools, and its rate of false alarms."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import robeda_nb as rb
from robeda_nb.exhibits import exhibit_of
from robeda_nb.exhibits.exhibit import find_page
from robeda_nb.robust import noise
from robeda_nb.stories.dot_plot import dot_plot
from tests.trials import grid, noisy
from tests.widgets.driving import choose


def story(result, page):
    pages = exhibit_of(result).pages()
    return pages[find_page(pages, page)].build()


def test_dental_golds_exotic_effects_come_first(gold_result):
    """The sizes are those of Seheult and Tukey's Table 7."""
    first, *_, held, _ = gold_result.sentences
    named = re.findall(r"(\w+ \d) is (low|high) by ([\d.]*\d)", first)
    assert [(name, side, round(float(size))) for name, side, size in named] == [
        ("method 3", "low", 68),
        ("dentist 5", "low", 42),
        ("gold 6", "high", 73),
    ]
    assert held.startswith("The rule of two holds dentist:gold: the effect of dentist depends on")
    assert "But gold 7, at 63.2, is close behind gold 6" in first
    assert any("gold 7" in layer.labels for layer in dot_plot(gold_result).layers)
    assert list(story(gold_result, "Result").scene.panels())[1].points[0] == first
    assert repr(gold_result).index("method 3 is low") < repr(gold_result).index("standard_ms")


def test_an_exotic_near_the_noise_is_hollow_and_is_worded_so():
    """Process C is about 4 high, and an error near 15 makes its band 2 x sqrt(15 x 3 / 20) = 3."""
    result = rb.robust_anova(rb.datasets.load("penicillin"))
    assert result.sentences[1].startswith("Exotic, but near enough to be noise: process C is high")
    labels = {layer.role: list(layer.labels) for layer in dot_plot(result).layers}
    assert (labels["hollow"], labels["exotic"]) == (["process C"], [])


def test_a_table_with_a_hole_has_its_gross_errors_called_far_out():
    table = np.random.default_rng(0).normal(size=(6, 5))
    table[0, 0], table[2, 3], table[4, 1] = np.nan, 50, -30
    words = " ".join(rb.robust_anova(table).sentences)
    assert re.search("far out: row 3, column 4 is high .*; row 5, column 2 is low", words)


def test_with_no_noise_nothing_is_called_near_or_far():
    table = np.add.outer(np.arange(6.0), np.arange(5.0))
    table[2, 3] += 50
    words = " ".join(rb.robust_anova(table).sentences)
    assert "exotic: row 3, column 4 is high by 50" in words
    assert not re.search("near|far out", words)


def test_the_last_step_sums_the_answer_up(gold_result):
    """Seheult and Tukey flag three levels and three pairings, and hold one interaction."""
    caption = story(gold_result, "Result/step by step").frames[-1].caption
    assert caption.startswith("Exceptions: method 3, dentist 5 and gold 6; 3 odd pairings; ")
    assert "General differences: dentist:gold." in caption


def test_a_constant_table_holds_nothing():
    sentences = rb.robust_anova(np.full((3, 3), 5)).sentences
    assert sentences == ("The recipe flags no entry.", "The rule of two holds no term.")


def test_an_exotic_that_stands_alone_has_no_rival_named():
    assert "close behind" not in rb.robust_anova(rb.datasets.load("seedlings")).sentences[0]


def test_beyond_three_held_terms_each_still_gets_a_size():
    data = grid(2, 2, 2, 2)
    steps = {"a": 40, "b": 30, "c": 20, "d": 10}
    data["y"] = noisy(data)["y"] / 100 + sum(step * data[name] for name, step in steps.items())
    sentences = rb.robust_anova(data, "y ~ a*b*c*d", cutoff=1000).sentences
    assert any(each.startswith("The rule of two also holds d (up to 5)") for each in sentences)


def test_a_held_term_shows_the_limit_that_it_met_before_the_pooling():
    """Blend is judged against the error alone, though process is then pooled into that."""
    result = rb.robust_anova(rb.datasets.load("penicillin"), cutoff=1000)
    table = list(story(result, "Result").scene.panels())[-1]
    (blend,) = (line for line in table.rows if line[0].text == "blend")
    assert float(blend[-1].text) == approx(2 * 226 / 12, abs=0.05)  # Box, Hunter and Hunter's


@pytest.mark.parametrize("seed", range(6))
def test_the_steps_say_each_sentence_once_and_lose_no_entry(seed):
    result = rb.robust_anova(np.random.default_rng(seed).standard_t(2, (5, 4, 3)))
    frames = story(result, "Result/step by step").frames
    assert [frame.caption for frame in frames[1:-1]] == list(result.sentences)
    entries = np.sort(np.concatenate(result.additive.entries[1:]))
    diamonds = []
    for frame in frames[:-1]:
        marks = [layer for layer in frame.panels[0].layers if layer.kind == "points"]
        assert np.sort(np.concatenate([layer.x for layer in marks])) == approx(entries)
        diamonds.append(sum(len(each.x) for each in marks if each.role in ("exotic", "hollow")))
    assert diamonds == sorted(diamonds)
    assert (diamonds[0], diamonds[-1]) == (0, len(result.exotics))


def test_the_words_find_what_was_planted_in_the_tomatoes():
    """Under noise of 2.2, ash is 9 low, one plant 12 high, and the houses span 12."""
    result = rb.robust_anova(rb.datasets.load("tomatoes"), "crop ~ variety*feed*house")
    effect, single, held, interaction, near = result.sentences
    assert "feed ash is low" in effect
    assert "variety Cora, feed fish, house east is high" in single
    assert "exotic, but near enough to be noise" in near
    assert re.search("house south is .* above house north", held)
    assert (
        "the effect of variety depends on house, and that of house on variety; for example"
        in interaction
    )
    sizes = [float(re.search(r"[\d.]*\d", each).group()) for each in (effect, single, held)]
    assert sizes == [approx(9, abs=1.5), approx(12, abs=2 * 2.2), approx(12, abs=1.5)]


@pytest.mark.parametrize(("size", "words"), [(0.7, "but only by up to"), (7, "for example, a")])
def test_a_held_interaction_is_given_a_size(size, words):
    """Values 1 or 0.5 either side of their cell's mean make a band that reaches about 0.5."""
    data = grid(2, 2, replicates=4).sort_values(["a", "b"])
    signs = np.where(data["a"] == data["b"], 1, -1)
    data["y"] = size * signs + np.tile([-1, -0.5, 0.5, 1], 4)
    (sentence,) = (
        each for each in rb.robust_anova(data, "y ~ a*b", cutoff=1000).sentences if "a:b" in each
    )
    assert words in sentence
    assert float(re.search(r"(?:up to|high by) ([\d.]*\d)", sentence).group(1)) == approx(size)


@pytest.mark.parametrize("seed", range(10))
def test_every_exotic_is_one_diamond_and_the_hollow_ones_are_within_twice_their_band(seed):
    result = rb.robust_anova(np.random.default_rng(seed).standard_t(3, (5, 4, 3)))
    bands, *layers = dot_plot(result).layers
    diamonds = [each for each in layers if each.role in ("hollow", "exotic")]
    assert sum(len(each.x) for each in diamonds) == len(result.exotics)
    for layer in diamonds:
        for x, y in zip(layer.x, layer.y, strict=True):
            edge = bands.x[np.abs(bands.y - y) < 0.5].max()
            assert (abs(x) <= 2 * edge) == (layer.role == "hollow")


def test_a_line_that_is_pooled_away_is_shown_with_its_exotic_effect():
    data = noisy(grid(3, replicates=5))
    result = rb.robust_anova(data.assign(y=data["y"] + 20 * (data["a"] == 2)), "y ~ a")
    down = result.downsweep()
    assert down.table.loc["residuals", "pooled"] == "a"
    assert down.table.columns.tolist() == ["df", "ms", "pooled"]
    shown = [
        repr(down),
        down.to_latex(),
        down.exotics["residuals"],
        down.steps[-1].description,
        " ".join(c.text for line in story(down, None).frames[-1].panels[1].lines for c in line),
    ]
    assert all("a 2 high" in text for text in shown)
    assert "a 2 is high" in result.sentences[0]


def test_the_downswept_tables_with_their_supplements(gold, gold_result):
    down = gold_result.downsweep()
    assert down.additive.recompose().tolist() == approx(gold["hardness"].tolist())
    assert down.additive["dentist"].tolist() == approx([0, 0, 0, 0, -52])  # section 4's supplement
    assert down.additive["dentist:gold"].equals(down.result["dentist:gold"])


def test_bicomparisons(gold_result):
    table = gold_result.downsweep().bicomparisons("gold:dentist")
    inner = gold_result.inner.table("dentist:gold")  # the main effects in the pool cancel
    assert len(table) == 10 * 28
    assert table.loc[(1, 4, 4, 8), "bicomparison"] == approx(
        inner.loc[1, 4] - inner.loc[1, 8] - inner.loc[4, 4] + inner.loc[4, 8]
    )
    assert table["bicomparison"].abs().is_monotonic_decreasing
    assert table["se"].iloc[0] == approx(2 * 28.3, abs=0.1)  # twice section 7's
    assert table["bonferroni"].iloc[0] == approx(table["se"].iloc[0] * stats.t.isf(0.025 / 280, 80))
    with pytest.raises(rb.InputError, match="try dentist:gold"):
        gold_result.downsweep().bicomparisons("dentist:method")


@pytest.mark.parametrize(
    ("layout", "model", "options"),
    [
        (grid(4, 5), "a + b", {}),
        (grid(4, 5), "a + b", {"cutoff": 2.5}),
        (grid(4, 5).iloc[1:], "a + b", {"rule": "z", "cutoff": 2.5}),
        (grid(4, replicates=4), "a", {"cutoff": 2.2}),
        (grid(4, 5), "a + b", {"working_values": "fowlkes"}),
        (grid(2, replicates=6), "a", {"cutoff": 2.2, "replicates": "by-cell"}),
    ],
)
def test_the_rate_in_noise_is_that_of_the_recipe_run_table_by_table(layout, model, options):
    results = [
        rb.robust_anova(noisy(layout, seed), f"y ~ {model}", **options) for seed in range(150)
    ]
    rate = results[0].false_alarm_rate()
    assert 0.1 < rate < 0.9
    counted = np.mean([any(len(f.positions) for f in r.flags.values()) for r in results])
    assert counted == approx(rate, abs=3 * np.sqrt(rate * (1 - rate) / 150))


@pytest.mark.parametrize(
    ("shape", "options"),
    [
        ((5, 4), {}),
        ((4, 3, 3), {"winsorize": 1}),
        ((4, 5), {"method": "sarmad", "cutoff": {"row": 1.2}}),
        ((3, 2, 3, 2), {"cutoff": 2}),
        ((6, 5), {"rule": "modified-z"}),
    ],
)
def test_noise_gets_the_same_solid_diamonds_at_once_as_table_by_table(shape, options, monkeypatch):
    monkeypatch.setattr(noise, "MOST_TABLES", 60)
    tables = np.random.default_rng(0).standard_normal((np.prod(shape), 60)).T
    results = [rb.robust_anova(table.reshape(shape), **options) for table in tables]
    one_by_one = [bool(each.outcome.far) for each in results]
    assert any(one_by_one)
    assert results[0]._far_noise().tolist() == one_by_one
    assert f"(a solid diamond) in {np.mean(one_by_one):.0%}." in results[0].noise_note


def test_the_view_gives_the_rate_and_follows_the_cutoff(gold_result):
    view = rb.explore(gold_result, "Result")
    before = view._story.notes[0]
    choose(view, "Cut-off", "3.0")
    assert "Pure noise gives an exotic entry in" in before
    assert f"{100 * view.result.false_alarm_rate():.0f}% of" in view._story.notes[0] != before
    view.close()


@pytest.mark.parametrize(
    ("layout", "model"),
    [
        (grid(4, 5), "a + b"),
        (grid(6, 5), "a + b"),
        (grid(5, 3, 8), "a*b*c"),
        (grid(6, 5).drop([0, 7, 11, 18, 24, 27]), "a + b"),
        (grid(5, 4, 3), "a + b + c"),
    ],
)
def test_the_dot_plots_bands_hold_about_nine_in_ten_entries_of_noise(layout, model):
    inside = []
    for seed in range(40):
        result = rb.robust_anova(noisy(layout, seed), f"y ~ {model}")
        bands = dot_plot(result).layers[0]
        reaches = [bands.x[np.abs(bands.y + i) < 0.5].max() for i in range(len(result.flags))]
        pairs = zip(result.additive.entries[1:], reaches, strict=True)
        inside.append([np.mean(np.abs(entries) <= reach) for entries, reach in pairs])
    assert np.mean(inside, axis=0) == pytest.approx(0.9, abs=0.09)


def test_a_held_factor_of_an_incomplete_design_gets_its_gap_within_blocks():
    """Montgomery's adjusted means are 75 and 71.375. The plain averages are only 1.3 apart."""
    result = rb.robust_anova(rb.datasets.load("catalysts"), "time ~ block + catalyst")
    assert result.sentences[-1].endswith("catalyst 4 is 3.62 above catalyst 1.")


@pytest.mark.parametrize("seed", range(8))
def test_with_holes_the_gap_is_that_of_least_squares(seed):
    generator = np.random.default_rng(seed)
    table = 20.0 * np.arange(5)[:, None] + generator.normal(size=(5, 6))
    table.flat[generator.choice(table.size, 4, replace=False)] = np.nan
    rows, columns = np.nonzero(~np.isnan(table))
    indicators = np.hstack([np.eye(5)[rows], np.eye(6)[columns]])
    effects, *_ = np.linalg.lstsq(indicators, table[rows, columns])
    words = " ".join(rb.robust_anova(table, cutoff=1000).sentences)
    (gap,) = re.findall(r"row 5 is ([\d.]+) above row 1", words)
    assert float(gap) == pytest.approx(effects[4] - effects[0], abs=0.051)


def test_factors_that_the_data_cannot_tell_apart_are_given_no_gap():
    a, b = np.indices((4, 4)).reshape(2, -1)
    y = 20 * a + 9 * b + np.random.default_rng(0).normal(size=16)
    data = pd.DataFrame({"a": a, "b": b, "c": a + b, "y": y})
    result = rb.robust_anova(data, "y ~ a + b + c", cutoff=1000)
    assert result.sentences[-1] == "The rule of two holds a and b."
