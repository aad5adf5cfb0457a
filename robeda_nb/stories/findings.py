"""The pages of the findings: the answer, the data, the effects, the suspects and the tests."""

from collections.abc import Sequence
from functools import partial

from robeda_nb.base.text import p_phrase
from robeda_nb.inference.analysis import CLEAR, NONE, STRENGTHS, verdicts_of
from robeda_nb.inference.findings import Findings
from robeda_nb.inference.model import CURVATURE, Axes, term_name
from robeda_nb.inference.phrases import Phrases
from robeda_nb.inference.term_words import means_sentence
from robeda_nb.scenes.layout import Stack, column, row
from robeda_nb.scenes.panels import Chart, Prose, shortened
from robeda_nb.scenes.story import Page, Story
from robeda_nb.stories import mean_plots
from robeda_nb.stories.grids import frame_grid
from robeda_nb.stories.setting_aside import setting_aside_story
from robeda_nb.stories.strips import leading_term, strips_chart, strips_of

MOST_FACTORS = 8
MOST_PARTS = 7
MOST_TESTS = 20
_ACROSS = 5


def findings_pages(found: Findings) -> list[Page]:
    say, model = found.phrases, found.analysis.model
    pages = [Page("Answer", partial(answer_story, found)), Page("Data", partial(_data, say))]
    if any(len(term) == 1 for term in model.terms):
        pages.append(Page("Effects", partial(_main_effects, say), "main effects"))
    for term in _strongest(say, _worth_plotting(say), MOST_PARTS):
        pages.append(Page("Effects", partial(_cells, say, term), term_name(model.design, term)))
    pages.append(Page("Suspects", partial(setting_aside_story, say)))
    return [*pages, Page("Tests", partial(_tests, found))]


def _worth_plotting(say: Phrases) -> list[Axes]:
    """The terms beyond the main effects, less the many-factor ones that have no evidence."""
    analysis = say.analysis
    verdicts = verdicts_of(analysis.cleared_tests, analysis.choices.alpha)
    others = [term for term in analysis.model.terms if len(term) != 1]
    simplest = min(map(len, filter(None, analysis.model.terms)))
    return [t for t in others if len(t) <= max(simplest, 2) or verdicts.get(t, NONE) != NONE]


def _strongest(say: Phrases, terms: Sequence[Axes], most: int) -> list[Axes]:
    """Those with the smallest p, in their own order. The switch does not change the choice."""
    tests = say.analysis.cleared_tests
    chosen = sorted(terms, key=lambda term: tests[term].p if term in tests else 1.0)[:most]
    return [term for term in terms if term in chosen]


def _rows(charts: list[Chart]) -> Stack:
    across = len(charts) if len(charts) <= _ACROSS else (len(charts) + 1) // 2
    return column(*(row(*charts[i : i + across]) for i in range(0, len(charts), across)))


def _state(say: Phrases) -> str:
    """Whether the suspects are in, as the end of a heading."""
    if not say.analysis.search.groups:
        return ""
    return ", with the suspects " + ("set aside" if say.analysis.choices.set_aside else "left in")


def answer_story(found: Findings) -> Story:
    strips = strips_of(found.phrases, leading_term(found.phrases))
    scene = row(strips_chart(strips), Prose(key="answer", points=found.sentences, width=26))
    return Story.single(scene, "What the data show", f"{found.description} {strips.key}")


def _data(say: Phrases) -> Story:
    analysis, design = say.analysis, say.analysis.model.design
    axes = [
        term[0]
        for term in _strongest(say, [(i,) for i in range(len(design.factors))], MOST_FACTORS)
    ]
    height = 22 if len(axes) <= _ACROSS else 14
    charts = [
        mean_plots.data_chart(
            say, axis, mean_plots.width_for(design.shape[axis], len(axes)), height
        )
        for axis in axes
    ]
    caption = (
        "Each dot is one value."
        if len(axes) == 1
        else "Every plot shows the same values, by one factor."
    )
    if analysis.search.groups:
        caption += (
            " A dashed line joins each suspect to the value that the others lead one to expect."
        )
    elif len(analysis.search.unchecked) < len(design.values):
        caption += " None is marked, because none looks wrong beside the others."
    notes = []
    if len(design.values) > mean_plots.MOST_DOTS:
        notes.append(
            "Where there are many values, evenly spaced ones are drawn, with the extremes."
        )
    if len(axes) < len(design.factors):
        notes.append(f"These are the strongest {len(axes)} of the {len(design.factors)} factors.")
    return Story.single(_rows(charts), "The data", caption, notes)


def _main_effects(say: Phrases) -> Story:
    analysis = say.analysis
    mains = [term for term in analysis.model.terms if len(term) == 1]
    terms = _strongest(say, mains, MOST_FACTORS)
    limits, height = mean_plots.shared_limits(say, terms), 21 if len(terms) <= _ACROSS else 13
    widths = [mean_plots.width_for(len(analysis.means(term).index), len(terms)) for term in terms]
    charts = [
        mean_plots.main_effect_chart(say, term, limits, width, height)
        for term, width in zip(terms, widths, strict=True)
    ]
    caption = (
        f"Each dot is a level's mean, and its bar a {say.confidence} interval. Levels that share a "
        "letter are not shown to differ."
    )
    if not analysis.model.design.is_full_factorial and len(analysis.model.design.factors) > 1:
        caption += " The means are adjusted for the other factors."
    if any(map(analysis.is_overruled, terms)):
        caption += " A grey factor has a clear interaction, so its averages can mislead."
    notes = []
    if len(terms) < len(mains):
        notes.append(f"These are the strongest {len(terms)} of the {len(mains)} factors.")
    return Story.single(_rows(charts), f"Each factor by itself{_state(say)}", caption, notes)


def _cells(say: Phrases, term: Axes) -> Story:
    analysis, evidence = say.analysis, "It cannot be tested."
    if term in analysis.tests:
        strength, p = STRENGTHS[analysis.verdicts[term]], p_phrase(analysis.tests[term].p)
        evidence = f"There is {strength} for {say.term(term)} ({p})."
    heading = f"{term_name(analysis.model.design, term)}{_state(say)}"
    if mean_plots.fits_interaction_chart(say, term):
        caption = (
            f"With no interaction the lines would be parallel, apart from noise. Each bar is a "
            f"{say.confidence} interval. {evidence}"
        )
        return Story.single(row(mean_plots.interaction_chart(say, term)), heading, caption)
    strips = strips_of(say, term)
    if term == CURVATURE:
        evidence = f"On a straight line, the centre's mean would be the corners'. {evidence}"
    caption = f"{evidence} {means_sentence(say, term)} {strips.key}"
    return Story.single(row(strips_chart(strips, 36)), heading, caption)


def _tests(found: Findings) -> Story:
    say, table = found.phrases, found.tests.rename(columns={"f": "F", "p_all": "p with all in"})
    caption = (
        "F compares a term's differences with the noise, and p is the chance of so large an F from "
        "noise alone."
    )
    if found.analysis.fit.error_df is None:
        caption += " Here the noise is judged from the smaller effects, and p is simulated."
    if not found.analysis.search.groups:
        table = table.drop(columns="p with all in")
    title = ""
    if len(table) > MOST_TESTS:
        title = f"The strongest {MOST_TESTS} of {len(table):,}"
        table = table.sort_values("p", kind="stable").iloc[:MOST_TESTS]
    marks = {i: "fiber" for i, verdict in enumerate(table["verdict"]) if verdict == CLEAR}
    grid = frame_grid("tests", title, table.rename(index=shortened), marks, MOST_TESTS)
    return Story.single(row(grid), f"The tests{_state(say)}", caption, found.notes)
