"""The cut-offs that Sarmad (2006) found, to show beside ours. Nothing is computed from them."""

import numpy as np

from robeda_nb.simulation.trial import Trial

_SIZES = (5, *range(7, 21), 30)
# fmt: off
TUKEY = dict(zip(_SIZES, (  # Tables 2.8 and 2.10
    1.3995, 1.4476, 1.3007, 1.4490, 1.3597, 1.4300, 1.3671, 1.4179,
    1.3651, 1.4085, 1.3650, 1.4000, 1.3627, 1.3950, 1.3659, 1.3566,
), strict=True))
MODIFIED_Z = dict(zip(_SIZES, (  # Table 2.10
    2.6790, 2.6786, 2.5617, 2.6579, 2.5802, 2.6463, 2.5806, 2.6290,
    2.5782, 2.6163, 2.5747, 2.6029, 2.5653, 2.5926, 2.5610, 2.5346,
), strict=True))
TWO_WAY = {  # Table 3.3
    (3, 3): 2.0537, (3, 4): 1.7830, (3, 5): 1.8736, (3, 6): 1.7190, (3, 7): 1.8264,
    (4, 4): 1.3034, (4, 5): 1.4864, (4, 6): 1.3190, (4, 7): 1.4080,
    (5, 5): 1.6897, (5, 6): 1.5198, (5, 7): 1.6184,
    (6, 6): 1.3362, (6, 7): 1.4537, (7, 7): 1.5388,
}
# fmt: on
ONE_EMPTY_IN_EACH = {4: 1.5886, 5: 1.2733, 6: 1.6078, 7: 1.3344}  # Table 4.1


def published_cutoff(trial: Trial) -> float | None:
    """The thesis's value, if it ran this very study."""
    design, rule = trial.design, trial.rule
    if trial.winsorize is not None or trial.distribution != "slash":
        return None
    if design is None:
        table = {"modified-z": MODIFIED_Z, "half-normal": TUKEY}.get(rule.name, {})
        same = trial.truncate is None and rule.working_values == "fowlkes"
        return table.get(trial.count) if same else None
    same = (rule.name, rule.working_values, trial.truncate) == ("half-normal", "seheult-tukey", 80)
    if not (same and design.is_two_way):
        return None
    rows, columns = sorted(design.shape)
    if trial.count == rows * columns:
        return TWO_WAY.get((rows, columns))
    if rows == columns and all((np.bincount(codes) == rows - 1).all() for codes in design.codes):
        return ONE_EMPTY_IN_EACH.get(rows)
    return None
