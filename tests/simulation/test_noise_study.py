import numpy as np
import pytest

import robeda_nb as rb
from robeda_nb.simulation.noise_study import worst_cell
from tests.lessons.by_hand import worst_scores

RICE = rb.datasets.load("rice_fields")


def test_the_counts_are_those_of_the_public_functions_on_the_same_tables():
    study = rb.simulate_noise((5, 4), tables=40, seed=1)
    tables = [design.values.reshape(5, 4) for design in study.designs]
    exotic = sum(len(rb.robust_anova(table).exotics) > 0 for table in tables)
    suspect = sum(len(rb.findings(table).suspects) > 0 for table in tables)
    assert study.table["alarms"].tolist() == [exotic, suspect]
    assert min(exotic, suspect) > 0
    assert np.std(tables) == pytest.approx(1, abs=0.08)


def test_the_view_tallies_every_table_once():
    study = rb.simulate_noise((4, 4), tables=23)
    _, *tallies = rb.explore(study)._story.frames[-1].panels
    squares = [[each for row in tally.rows for each in row if each.text] for tally in tallies]
    cells, effects = np.array([[each.mark == "alarm" for each in own] for own in squares])
    assert len(effects) == 23
    assert (effects | cells).sum() == study.table.loc["the recipe", "alarms"]


def test_a_worst_cells_score_is_its_deleted_residual_and_the_table_is_left_alone():
    study = rb.simulate_noise((4, 7), tables=20)
    tables = np.array([design.values.reshape(4, 7) for design in study.designs])
    scores = [worst_cell(design).score for design in study.designs]
    assert scores == pytest.approx(worst_scores(tables))
    assert np.array_equal(tables[0].ravel(), study.designs[0].values)


@pytest.mark.parametrize("shape", [(3, 3), (4, 6), (10, 8)])
def test_about_two_noise_tables_in_a_hundred_pass_the_line(shape):
    scores = worst_scores(np.random.default_rng(0).normal(size=(40_000, *shape)))
    assert 0.015 < np.mean(scores > rb.simulate_noise(shape, tables=1).line) < 0.023


@pytest.mark.parametrize(("share", "suspects"), [(0.98, 0), (1.02, 1)])
def test_the_line_is_where_the_findings_begin_to_suspect(share, suspects):
    study = rb.simulate_noise((5, 6), tables=1)
    table, cell = study.designs[0].values.reshape(5, 6).copy(), worst_cell(study.designs[0])
    side = np.sign(table[cell.place] - table.mean())
    table[cell.place] += side * (share * study.line * cell.noise - cell.gap)
    assert len(rb.findings(table).suspects) == suspects


def test_a_table_of_ones_own_sets_the_shape_and_is_set_beside_the_heap():
    study = rb.simulate_noise(like=RICE, tables=30)
    tables = np.array([design.values.reshape(RICE.shape) for design in study.designs])
    (own,) = worst_scores(RICE.to_numpy()[None])
    caption = rb.explore(study, "Worst cells")._story.frames[-2].caption
    assert f"{np.sum(worst_scores(tables) >= own)} of the 30" in caption
    assert caption.endswith(f"your table's {own:.1f}.")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"like": RICE, "shape": (4, 6)}, "either shape or like"),
        ({"like": RICE.mask(RICE > 5900)}, "no empty cells"),
        ({"like": [[1, 2, 3], [4, 5, 6], [7, 8, 90]]}, "some noise"),
        ({"like": [[1, 2, 3], [4, 5, 9]]}, "must be"),
    ],
)
def test_a_table_that_noise_cannot_be_like(arguments, cause):
    with pytest.raises(rb.InputError, match=cause):
        rb.simulate_noise(**arguments)


@pytest.mark.parametrize("arguments", [{"shape": 5}, {"shape": (2, 9)}, {"tables": 0}])
def test_bad_arguments(arguments):
    with pytest.raises(rb.InputError, match="must be"):
        rb.simulate_noise(**arguments)
