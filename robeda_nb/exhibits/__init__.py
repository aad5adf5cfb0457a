"""Each kind of result on show: its pages, its controls, and what they do to it."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.errors import InputError
from robeda_nb.classical.anova import Anova
from robeda_nb.classical.nonadditivity import Nonadditivity
from robeda_nb.exhibits.exhibit import Exhibit, Still
from robeda_nb.exhibits.findings import FindingsExhibit
from robeda_nb.exhibits.polish import PolishExhibit
from robeda_nb.exhibits.robust import FlagsExhibit, RobustExhibit
from robeda_nb.exhibits.screening import ScreeningExhibit
from robeda_nb.exhibits.studies import CutoffExhibit, ScalesExhibit
from robeda_nb.exhibits.two_way import (
    ComparisonExhibit,
    GameExhibit,
    PowerExhibit,
    ReplacementExhibit,
)
from robeda_nb.inference.findings import Findings
from robeda_nb.outliers.detectors import Comparison
from robeda_nb.outliers.flags import Flags
from robeda_nb.outliers.replacement import Replacement, replace_outliers
from robeda_nb.reading.table import Table
from robeda_nb.robust.downsweep import Downsweep
from robeda_nb.robust.recipe import robust_anova
from robeda_nb.robust.replicates import CellFlags
from robeda_nb.robust.result import RobustAnova
from robeda_nb.screening.screen import Screening, screen
from robeda_nb.screening.yates import Yates
from robeda_nb.simulation.game import Round
from robeda_nb.simulation.noise_study import NoiseStudy
from robeda_nb.simulation.scale_study import ScaleStudy
from robeda_nb.simulation.study import CutoffStudy
from robeda_nb.stories.design import anova_pages, data_pages
from robeda_nb.stories.downsweeping import downsweep_pages
from robeda_nb.stories.noise import noise_pages
from robeda_nb.stories.playback import decomposition_pages
from robeda_nb.stories.robust import cell_pages
from robeda_nb.stories.sample import sample_pages
from robeda_nb.stories.yates import yates_pages
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.sweeps.record import Sweep
from robeda_nb.tables.data import Data, Sample

_EXHIBITS: dict[type, Callable[[Any], Exhibit]] = {
    Sweep: PolishExhibit,
    Decomposition: lambda fit: Still(fit, decomposition_pages(fit)),
    Flags: FlagsExhibit,
    CellFlags: lambda flags: Still(flags, cell_pages(flags)),
    RobustAnova: RobustExhibit,
    Downsweep: lambda down: Still(down, downsweep_pages(down)),
    Anova: lambda table: Still(table, anova_pages(table)),
    Findings: FindingsExhibit,
    Replacement: ReplacementExhibit,
    Comparison: ComparisonExhibit,
    Round: GameExhibit,
    Nonadditivity: PowerExhibit,
    Screening: ScreeningExhibit,
    Yates: lambda working: Still(working, yates_pages(working)),
    ScaleStudy: ScalesExhibit,
    CutoffStudy: CutoffExhibit,
    NoiseStudy: lambda study: Still(study, noise_pages(study)),
    Data: lambda data: Still(data, data_pages(data.design)),
    Sample: lambda sample: Still(sample, sample_pages(sample.values)),
}


def as_result(given: Any) -> Any:
    """What to show for something that is not yet a result: effects, a file's table, a table."""
    if isinstance(given, pd.Series) and given.index.nlevels == 1:
        return screen(given)
    if isinstance(given, Table):
        return robust_anova(given.data, given.formula)
    if isinstance(given, pd.DataFrame | np.ndarray | list):
        return replace_outliers(given)
    return given


def exhibit_of(given: Any) -> Exhibit:
    if isinstance(given, Exhibit):
        return given
    result = as_result(given)
    if type(result) not in _EXHIBITS:
        raise InputError(
            f"There is no view of a {type(result).__name__}. Analyse the data first, as in "
            "rb.explore(rb.polish(table))."
        )
    return _EXHIBITS[type(result)](result)
