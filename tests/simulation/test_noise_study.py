import numpy as np
import pytest

import robeda_nb as rb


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
    effects, cells, suspects = np.array([[each.mark == "alarm" for each in own] for own in squares])
    assert len(effects) == 23
    assert [(effects | cells).sum(), suspects.sum()] == study.table["alarms"].tolist()


@pytest.mark.parametrize("arguments", [{"shape": 5}, {"shape": (2, 9)}, {"tables": 0}])
def test_bad_arguments(arguments):
    with pytest.raises(rb.InputError, match="must be"):
        rb.simulate_noise(**arguments)
