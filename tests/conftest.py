import matplotlib
import pytest
from hypothesis import settings

import robeda_nb as rb

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

GOLD_MODEL = "hardness ~ dentist*method*gold"


@pytest.fixture
def gold():
    return rb.datasets.load("dental_gold")


@pytest.fixture(scope="session")
def gold_result():
    return rb.robust_anova(rb.datasets.load("dental_gold"), GOLD_MODEL)
