"""Watch a robust analysis of a factorial table happen, then run it on your own data."""

from robeda_nb import datasets
from robeda_nb.base.errors import InputError
from robeda_nb.classical.anova import anova, incidence
from robeda_nb.outliers.flags import flag, flag_sample
from robeda_nb.robust.recipe import robust_anova
from robeda_nb.sweeps.polish import medpolish, polish

__version__ = "0.1.0"
__all__ = ["InputError", "anova", "datasets", "flag", "flag_sample", "incidence", "medpolish", "polish", "robust_anova"]
