"""Every page of every view can be built, sent to the browser, and drawn by matplotlib."""

import io
import json
import re
from dataclasses import replace

import matplotlib.pyplot as pyplot
import numpy as np
import pytest
from PIL import Image

import robeda_nb as rb
from robeda_nb.plots.canvas import picture
from robeda_nb.scenes.panels import Heat
from tests.results import AWKWARD, ORDINARY, SMALL
from tests.widgets.driving import ask

EVERY = ORDINARY | AWKWARD
DRAWN_WHOLE = [*ORDINARY, *(name for name in AWKWARD if name.startswith("markup"))]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def ink_of(story):
    """How many pixels of the picture, with no heading or caption, are not white."""
    bare = replace(story, frames=[replace(frame, heading="") for frame in story.frames])
    pixels = np.array(Image.open(io.BytesIO(picture(bare, dpi=30))).convert("L"))
    return np.count_nonzero(pixels < 230)


@pytest.mark.parametrize("name", EVERY)
def test_every_page(name):
    result = EVERY[name]()
    assert not re.search(r"\bnan\b|np\.| at 0x", repr(result) + result._repr_html_())
    view = rb.explore(result)
    tabs = view._stage.state["tabs"]
    for number, page in enumerate(tabs):
        assert ask(view, kind="page", number=number)["error"] == "", page
        sent = json.dumps(view._stage.story, allow_nan=False)
        assert not re.search(r"\bnan\b", re.sub(r"base64,[^ ]+", "", sent)), page
        if name in DRAWN_WHOLE or number == len(tabs) - 1:
            has_panels = bool(list(view._story.scene.panels()))
            assert (ink_of(view._story) > 30) == has_panels, page
            assert has_panels or name not in ORDINARY
    view.close()


def test_the_released_page_names_still_open():
    released = {
        "polish": ["Step through", "Beside the mean"],
        "sample": ["Four rules", "Flag", "Replace"],
        "robust": [
            *("Data", "table", "terms", "incidence matrix", "Upsweep", "Flag", "Flag/gold"),
            *("Replace", "exotics", "replaced", "inner", "additive", "Downsweep", "Result"),
        ],
        "anova": ["ANOVA", "Design", "Design/terms"],
        "replacement": ["Mark", "Solve", "Residuals", "One at a time"],
        "comparison": ["Mark, then reveal", "F tests", "Effects"],
        "nonadditivity": ["Diagnostic plot", "The fit"],
        "screening": ["You pick", "normal plot", "The fence", "Pareto", "Bayes", "Verdicts"],
        "yates": ["Forward", "In reverse"],
        "scales": ["Figure 1", "Figure 2", "Figure 3", "Figure 4", "Limits"],
        "cutoff": ["The crossing", "Share flagged"],
    }
    for name, pages in released.items():
        result = ORDINARY[name]()
        for page in pages:
            opened = rb.explore(result, page)._page
            assert set(page.split("/")) <= {opened.tab, opened.label, opened.alias}


def test_a_large_table_becomes_a_heat_map_and_says_so():
    panel = next(rb.explore(AWKWARD["tall"]())._story.scene.panels())
    assert isinstance(panel, Heat)
    assert "too many to read" in panel.legend


@pytest.mark.parametrize(
    ("function", "name", "text"),
    [
        ("polish", "polish", "converged"),
        ("figure", "downsweep", "Downswept"),
        ("half_normal", "flags", "dentist 5, method 3"),
        ("half_normal", "screening", "a:b"),
        ("dot_plot", "robust", "dentist 5, method 3, gold 1"),
        ("table_3d", "replacement", "column"),
    ],
)
def test_figures_draw_on_the_axes_given(function, name, text):
    draw, result = getattr(rb.plots, function), ORDINARY[name]()
    figure, (used, spare) = pyplot.subplots(2, figsize=(9, 9))
    assert draw(result, ax=used) is used
    assert not spare.has_data()
    assert pyplot.get_fignums() == [figure.number]
    texts = [each.get_text() for each in draw(result).findobj(lambda a: hasattr(a, "get_text"))]
    assert any(text in each for each in texts), texts


def test_a_saved_dot_plot_keeps_the_whole_of_its_terms_names():
    ax = rb.plots.dot_plot(ORDINARY["robust"]())
    ax.figure.draw_without_rendering()
    assert min(label.get_window_extent().x0 for label in ax.get_yticklabels()) >= 0


def test_figures_refuse_the_wrong_result():
    with pytest.raises(rb.InputError, match="needs the result of rb.robust_anova"):
        rb.plots.dot_plot(rb.polish(SMALL))
    with pytest.raises(rb.InputError, match="no view of a str"):
        rb.explore("table")
