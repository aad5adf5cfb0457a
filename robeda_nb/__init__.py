"""Watch a robust analysis of a factorial table happen, then run it on your own data.

The names below are the public API. The subpackages' own modules are not.
"""

import logging
import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from robeda_nb import datasets
from robeda_nb.base.errors import InputError
from robeda_nb.classical.anova import anova, incidence
from robeda_nb.classical.nonadditivity import nonadditivity
from robeda_nb.course.exercises import check
from robeda_nb.inference.findings import findings
from robeda_nb.outliers.detectors import compare_detectors
from robeda_nb.outliers.flags import flag, flag_sample
from robeda_nb.outliers.replacement import replace_outliers
from robeda_nb.reading.read import read_table
from robeda_nb.robust.recipe import robust_anova
from robeda_nb.screening.effects import effects
from robeda_nb.screening.screen import screen
from robeda_nb.screening.yates import yates
from robeda_nb.simulation import slash
from robeda_nb.simulation.cutoff import simulate_cutoff
from robeda_nb.simulation.noise_study import simulate_noise
from robeda_nb.simulation.planted import simulate_detectors
from robeda_nb.simulation.scale_study import simulate_scales
from robeda_nb.sweeps.polish import medpolish, polish

if TYPE_CHECKING:
    from robeda_nb import plots
    from robeda_nb.app.workbench import workbench
    from robeda_nb.course.classroom import class_view, hand_in, marks
    from robeda_nb.course.questions import ask
    from robeda_nb.widgets import explore, look, outlier_game

__version__: str  # found when it is first asked for
__all__ = [
    "InputError",
    "anova",
    "ask",
    "check",
    "class_view",
    "compare_detectors",
    "datasets",
    "effects",
    "explore",
    "findings",
    "flag",
    "flag_sample",
    "hand_in",
    "incidence",
    "look",
    "marks",
    "medpolish",
    "nonadditivity",
    "outlier_game",
    "plots",
    "polish",
    "read_table",
    "replace_outliers",
    "robust_anova",
    "screen",
    "simulate_cutoff",
    "simulate_detectors",
    "simulate_noise",
    "simulate_scales",
    "slash",
    "workbench",
    "yates",
]

_LOADED_ON_USE = {
    "ask": "course.questions",
    "class_view": "course.classroom",
    "explore": "widgets",
    "hand_in": "course.classroom",
    "look": "widgets",
    "marks": "course.classroom",
    "outlier_game": "widgets",
    "workbench": "app.workbench",
}

if sys.platform == "emscripten":  # in a browser, every start would warn that fonts are being listed
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)


def __getattr__(name: str) -> Any:
    """Load matplotlib and ipywidgets only for those who draw."""
    if name == "__version__":
        return import_module(f"{__name__}.base.version").in_use()
    if name in ("plots", "widgets"):
        return import_module(f"{__name__}.{name}")
    if name in _LOADED_ON_USE:
        return getattr(import_module(f"{__name__}.{_LOADED_ON_USE[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
