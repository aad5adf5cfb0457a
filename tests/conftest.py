import os

import matplotlib
import pytest
from hypothesis import settings

import robeda_nb as rb
from robeda_nb.base.progress import QUIET_VARIABLE

matplotlib.use("Agg")
os.environ[QUIET_VARIABLE] = "1"  # or a slow machine would add a bar to a notebook's outputs
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

GOLD_MODEL = "hardness ~ dentist*method*gold"


@pytest.fixture
def gold():
    return rb.datasets.load("dental_gold")


@pytest.fixture(scope="session")
def gold_result():
    return rb.robust_anova(rb.datasets.load("dental_gold"), GOLD_MODEL)
