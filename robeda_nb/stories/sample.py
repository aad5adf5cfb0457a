"""One sample: as dots, and under four rules as one of its points is dragged outward."""

from functools import partial

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Bools, Floats
from robeda_nb.base.text import counted, listing, trimmed
from robeda_nb.outliers.flags import SAMPLE_METHODS, Flags, flag_sample, ranked
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Axis, Chart, Layer, Panel, shortened
from robeda_nb.scenes.story import Frame, Page, Story
from robeda_nb.stories.grids import decimals_to_show, frame_grid
from robeda_nb.stories.judged import some_of, stacked, verdict
from robeda_nb.stories.lineup import can_line_up, lineup_story

NAMES = {"z": "Z score", "modified-z": "modified Z", "tukey": "Tukey's", "fences": "fences"}
STOPS, MOST_POINTS = 50, 60


def sample_pages(sample: pd.Series) -> list[Page]:
    pages = [Page("Data", partial(_dots, sample))]
    if can_line_up(sample.to_numpy()):
        pages.append(Page("Beside noise", partial(lineup_story, sample.to_numpy())))
    return pages


def _dots(sample: pd.Series) -> Story:
    values = sample.to_numpy()
    chart = _heap(values, np.zeros(len(values), dtype=bool), str(sample.name or "value"))
    caption = f"{counted(len(values), 'value')}, each as a dot. Close ones are stacked."
    return Story.single(row(chart), "The data", caption + _if_thinned(values))


def flagged_dots_story(flags: Flags) -> Story:
    """The verdict alone, without its working."""
    chart = _heap(flags.shown, flags.is_exotic, "value")
    caption = verdict(flags) + _if_thinned(flags.shown)
    return Story.single(row(chart), "What is exotic", caption, flags.notes)


def _heap(values: Floats, is_exotic: Bools, name: str) -> Chart:
    places, limits = some_of(values), padded(values)
    shown, odd = values[places], is_exotic[places]
    heights = stacked(shown, (limits[1] - limits[0]) / 40)
    return Chart(
        key="dots",
        layers=[
            Layer("points", shown[~odd], heights[~odd], "accent"),
            Layer("points", shown[odd], heights[odd], "exotic"),
        ],
        x=Axis(shortened(name), limits),
        y=Axis(limits=(0, max(heights.max() + 1, 5)), hidden=True),
        width=46,
        height=9,
    )


def _if_thinned(values: Floats) -> str:
    drawn = len(some_of(values))
    return f" Only {drawn} are drawn, the furthest out among them." if drawn < len(values) else ""


def dragging_story(flags: Flags) -> Story:
    """The sample's most extreme value travels from the median to far outside the rest."""
    sample, robust = flags.shown.copy(), flag_sample(flags.shown, "modified-z")
    moved = int(np.abs(sample - robust.centre).argmax())
    given, decimals = float(sample[moved]), decimals_to_show(sample)
    reach = max(1.3 * abs(given - robust.centre), 9 * robust.scale) or 1.0
    stops = robust.centre + np.copysign(reach, given - robust.centre) * np.linspace(0, 1, STOPS)
    stops = stops.round(decimals + (reach < STOPS * 10.0**-decimals))
    start = int(np.abs(stops - given).argmin())
    stops[start] = given
    limits = padded([*sample, *stops, robust.centre - np.sign(stops[-1] - stops[0]) * reach / 2])
    shown = np.argsort(sample)[np.unique(np.linspace(0, len(sample) - 1, MOST_POINTS).astype(int))]
    shown = np.union1d(shown, [moved])

    def frame(stop: float) -> Frame:
        sample[moved] = stop
        layers, rows = [], {}
        for place, method in enumerate(NAMES, 1):
            own = SAMPLE_METHODS[method] == flags.rule.name
            cutoff, formula = (
                (flags.cutoff, flags.rule.working_values) if own else (None, "fowlkes")
            )
            found = flag_sample(sample, method, cutoff, working_values=formula)
            (low, high), odd = found.bounds, found.is_exotic[shown]
            edges = [-place - 0.3] * 2 + [-place + 0.3] * 2
            layers.append(Layer("band", [low, high, high, low], edges, "third"))
            for chosen, role in ((shown[~odd], "plain"), (shown[odd], "exotic")):
                layers.append(Layer("points", sample[chosen], -place + 0 * chosen, role))
            order, scores = ranked(found.work)
            score = round(float(np.nan_to_num(scores[order == moved].sum(), posinf=99.99)), 2)
            rows[NAMES[method]] = (score, found.cutoff, bool(found.is_exotic[moved]))
        others = sample[shown[shown != moved]]
        layers.append(Layer("points", others, 0 * others, "faint"))
        layers.append(Layer("points", [stop], [0], "accent", stops=stops.tolist()))
        ticks = {-float(i): name for i, name in enumerate(["drag me", *NAMES.values()])}
        table = pd.DataFrame.from_dict(rows, "index", columns=["score", "cut-off", "flagged"])
        panels: list[Panel] = [
            Chart(
                key="rules",
                layers=layers,
                x=Axis("value", limits),
                y=Axis(limits=(-4.6, 0.6), ticks=ticks),
                width=36,
                height=16,
            ),
            frame_grid("scores", "The dragged point", table, widest="99.99"),
        ]
        flagging = listing(table.index[table["flagged"]]) or "no rule"
        caption = (
            f"Flagged by: {flagging}. Drag the ringed point or the slider. Each band is the range "
            "that its rule accepts: watch which bands stretch as the point pulls on them."
        )
        return Frame(f"One value moved to {trimmed(stop, decimals + 1)}", caption, panels)

    frames = [frame(stop) for stop in stops.tolist()]
    return Story(row(*frames[start].panels), frames, start=start, still=start, pace=0.25)
