"""The suspects set aside one at a time, and what each step does to the tests."""

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats
from robeda_nb.base.text import listing, p_phrase
from robeda_nb.inference.analysis import verdicts_of
from robeda_nb.inference.model import Fitted, term_name
from robeda_nb.inference.phrases import Phrases
from robeda_nb.inference.two_level import TwoLevelFit
from robeda_nb.outliers.suspects import SuspectGroup
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Axis, Chart, Layer, Panel, shortened
from robeda_nb.scenes.story import Frame, Story
from robeda_nb.screening.scales import half_normal_scores
from robeda_nb.stories.grids import frame_grid

MOST_STEPS = 8
MOST_TERMS = 15
MOST_DOTS = 500
_WIDTH, _HEIGHT = 34, 22


def setting_aside_story(say: Phrases) -> Story:
    analysis, groups = say.analysis, say.analysis.search.groups
    steps = [[group] for group in groups[: MOST_STEPS - 1]]
    if rest := list(groups[MOST_STEPS - 1 :]):
        steps.append(rest)
    pictures = _Pictures(say)
    aside: list[int] = []
    frames = [Frame("All the values in", pictures.opening, pictures.panels(aside, []))]
    for number, step in enumerate(steps, 1):
        members = [each.position for group in step for each in group.members]
        wrong = [position for position in members if position in analysis.aside]
        heading = f"Suspect {number}" if len(step) == 1 else f"{len(step):,} more suspects"
        frames.append(Frame(heading, _accusation(say, step), pictures.panels(aside, members)))
        aside = [*aside, *wrong]
        caption = pictures.after(wrong)
        if number == len(steps):
            caption += " Nothing else stands out."
        frames.append(Frame(f"{heading}, set aside", caption, pictures.panels(aside, [])))
    notes = []
    if len(analysis.search.suspects) > len(aside):
        notes.append("Where suspects are rivals, these tests are without the likelier one.")
    return Story(row(*frames[0].panels), frames, notes=notes, pace=4)


def _accusation(say: Phrases, step: list[SuspectGroup]) -> str:
    first, *rivals = sorted(step[0].members, key=lambda s: s.position not in say.analysis.aside)
    if len(step) > 1:
        return "These stand out too, each further than noise would put it."
    if rivals:
        named = listing((say.value(each.position) for each in (first, *rivals)), most=4)
        return (
            f"The values {named} contradict each other ({p_phrase(first.p)}), and nothing else in "
            "the data says which is right."
        )
    return (
        f"The value {say.observation(first.position)} stands out ({p_phrase(first.p)}): the "
        f"others lead one to expect {say.expected(first.expected)}."
    )


class _Pictures:
    """The chart and the tests at any step. Both keep their limits and their rows throughout."""

    def __init__(self, say: Phrases) -> None:
        self.say, self.analysis = say, say.analysis
        self.model, whole = self.analysis.model, self.analysis.whole
        self.shows_effects = (
            isinstance(whole, TwoLevelFit)
            and whole.model.signs is not None
            and not whole.model.runs.is_centre[whole.model.rows[self.analysis.aside]].any()
        )
        tests = self.analysis.cleared_tests
        strongest = sorted(tests, key=lambda term: tests[term].p)[:MOST_TERMS]
        self.terms = [term for term in tests if term in strongest]

    @property
    def opening(self) -> str:
        if len(self.analysis.search.unchecked) == len(self.model.design.values):
            return "Too few values are left over for any to be checked against the others."
        ending = "Press Next." if self.analysis.search.groups else "Here no value stands out."
        if self.shows_effects:
            return (
                "Effects that are only noise rise in a line from zero. One wrong run adds the same "
                f"amount to them all, which lifts that line off the floor. {ending}"
            )
        if self.analysis.search.groups:
            ending = f"One wrong value can drag good ones out of it too. {ending}"
        return (
            "Each dot shows how far a value lies from what all the others predict for it. Noise "
            f"alone seldom leaves the shaded band. {ending}"
        )

    def after(self, wrong: list[int]) -> str:
        named = listing(map(self.say.value, wrong), most=3)
        if self.shows_effects:
            return f"With the slip in {named} taken out, the small effects fall back to zero."
        return f"The model is fitted again without {named}, which no longer drags the others off."

    def panels(self, aside: list[int], accused: list[int]) -> list[Panel]:
        fit = self.model.fit(self.analysis.responses, aside) if aside else self.analysis.whole
        chart = (
            self._effects(fit, bool(accused)) if self.shows_effects else self._gaps(aside, accused)
        )
        return [chart, self._tests(fit)] if self.terms else [chart]

    def _tests(self, fit: Fitted) -> Panel:
        alpha = self.analysis.choices.alpha
        verdicts, first = (
            verdicts_of(fit.tests, alpha),
            verdicts_of(self.analysis.whole.tests, alpha),
        )
        names = [shortened(term_name(self.model.design, term)) for term in self.terms]
        rows = [(fit.tests[term].p, verdicts[term]) for term in self.terms]
        table = pd.DataFrame(rows, pd.Index(names, name="term"), ["p", "verdict"])
        marks = {i: "moved" for i, term in enumerate(self.terms) if verdicts[term] != first[term]}
        title = "Tests"
        if len(self.terms) < len(fit.tests):
            title += f" ({len(self.terms)} of {len(fit.tests):,})"
        return frame_grid("tests", title, table, marks, widest="some evidence.")

    def _gap_sizes(self, aside: list[int]) -> Floats:
        return self.model.gaps(self.analysis.responses, aside)

    def _gaps(self, aside: list[int], accused: list[int]) -> Chart:
        gaps, reach = self._gap_sizes(aside), self.analysis.search.reach
        rows = 1 + np.flatnonzero(self.model.design.observed)
        band = [-reach, reach] if np.isfinite(reach) else []
        every = [self._gap_sizes([]), self._gap_sizes(self.analysis.aside), np.array(band)]
        others = np.setdiff1d(np.flatnonzero(~np.isnan(gaps)), [*aside, *accused])
        if len(others) > MOST_DOTS:  # the largest, and an even sample of the rest
            by_size = others[np.argsort(-np.abs(gaps[others]))]
            others = np.union1d(by_size[: MOST_DOTS // 5], others[:: len(others) // MOST_DOTS + 1])
        left, right = 0.0, rows[-1] + 1.0
        layers = [
            Layer(
                "band",
                [left, right, right, left][: 2 * len(band)],
                np.repeat(band, 2),
                "accent",
                "within reach of noise",
            ),
            Layer("line", [left, right], [0, 0], "faint"),
            Layer("points", rows[others], gaps[others]),
        ]
        if self.analysis.search.groups:
            for at, role, name in ((accused, "exotic", "suspect"), (aside, "second", "set aside")):
                labels = [self.say.value(position) for position in at[:6]]
                layers.append(Layer("points", rows[at], gaps[at], role, name, labels))
        is_raw = self.analysis.scale.power == 1
        return Chart(
            key="chart",
            layers=layers,
            x=Axis("row of the data", (left, right)),
            y=Axis(
                "value less expected" + ("" if is_raw else " (new scale)"),
                padded(np.concatenate(every), 0.1),
            ),
            width=_WIDTH,
            height=_HEIGHT,
            legend_rows=1,
        )

    def _effects(self, fit: Fitted, is_accused: bool) -> Chart:
        whole, cleared = self.analysis.whole, self.analysis.ways[0][1]
        assert isinstance(fit, TwoLevelFit)
        sizes = np.abs(fit.effects)
        top = max(np.abs(f.effects).max() for f in (whole, cleared) if isinstance(f, TwoLevelFit))
        order, scores = np.argsort(-sizes, kind="stable"), half_normal_scores(len(sizes))[::-1]
        names = [shortened(term_name(self.model.design, term), 14) for term in fit.model.aliases]
        labels = [names[i] if i < len(names) else "" for i in order[:5]]
        layers = [Layer("points", scores, sizes[order], "plain", "effect", labels)]
        if is_accused:
            suspect, values = self.analysis.search.suspects[0], self.analysis.responses.values
            lift = 2 * abs(values[suspect.position] - suspect.expected) / len(fit.model.corners)
            layers.append(Layer("line", [0, 1.1 * scores[0]], [lift, lift], "exotic", "the slip"))
        return Chart(
            key="chart",
            layers=layers,
            x=Axis("typical size of noise, in order (half-normal score)", (0, 1.1 * scores[0])),
            y=Axis("size of effect", (0, 1.1 * top or 1.0)),
            width=_WIDTH,
            height=_HEIGHT,
            legend_rows=1,
        )
