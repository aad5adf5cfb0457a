"""Mark cells in three dimensions, and watch their replacement values being found."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from robeda_nb.base.text import MINUS, counted, listing, number, trimmed
from robeda_nb.outliers.detectors import Place
from robeda_nb.outliers.replacement import Replacement, coefficients
from robeda_nb.scenes.geometry import padded, round_ticks
from robeda_nb.scenes.panels import Axis, Cell, Chart, Layer, Panel, Words, column, row, text_width
from robeda_nb.scenes.story import Frame, Page, Story
from robeda_nb.stories.grids import frame_grid
from robeda_nb.stories.two_way import TwoWay
from robeda_nb.tables.build import as_matrix

MOST_EQUATIONS, MOST_TERMS, MOST_UPDATES = 6, 5, 40
_ROLES = ("accent", "exotic", "second", "third", "plain", "faint")
_TIMES = "\N{MULTIPLICATION SIGN}"


def replacement_pages(result: Replacement) -> list[Page]:
    tabs = {
        "Mark": _marking,
        "Solve": _solving,
        "Residuals": _residuals,
        "One at a time": _iterating,
    }
    return [Page(tab, partial(_told, tell, result)) for tab, tell in tabs.items()]


def _told(tell: Callable[[Replacement, TwoWay], Story], result: Replacement) -> Story:
    table = TwoWay(result.design)
    story = tell(result, table) if len(result.places) or tell is _marking else None
    if story is None:
        story = _marking(result, table)
        first = Frame("Nothing is marked yet", "Click a cell or a point that looks out of line.")
        story = replace(story, frames=[first])
    return replace(story, picks=table.picks)


def _cells(result: Replacement) -> list[Place]:
    return [(i, j) for i, j in result.places.tolist()]


def _values(result: Replacement, table: TwoWay) -> list[str]:
    """Each replacement value, as a fraction too if it has a short one."""
    texts = [trimmed(value, table.decimals + 3) for value in result.solution[:12]]
    if result.exact:
        pairs = zip(result.exact.values, texts, strict=True)
        return [
            f"{fraction} = {text}".replace("-", MINUS) if 1000 % fraction.denominator else text
            for fraction, text in pairs
        ]
    return texts


def _marking(result: Replacement, table: TwoWay) -> Story:
    shown = min(len(result.places), MOST_EQUATIONS)
    found = pd.DataFrame(
        {
            "replacement": _values(result, table)[:shown],
            "outlying": result.outlying.to_numpy()[:shown].round(table.decimals + 3),
        },
        pd.Index([table.name(place) for place in _cells(result)[:shown]], name="cell"),
    )
    title = counted(len(result.places), "cell") + f" (the first {shown})" * (
        shown < len(result.places)
    )
    marks = dict.fromkeys(_cells(result), "picked")
    side = column(
        table.grid("table", "The data", table.given, marks), frame_grid("found", title, found)
    )
    space = table.space(result.fit, marks=dict.fromkeys(marks, "picked"))
    caption = (
        "Drag to turn the table, or use the arrow keys. Click a point, or its cell, to mark it as "
        "an outlier; click again to clear it."
    )
    if not space:
        caption = "The table is too large to mark by eye. Give the cells to rb.replace_outliers."
    return Story.single(row(*space, side), "Which points are out of line?", caption)


def _relation(a: Place, b: Place) -> str:
    if a == b:
        return "strong"
    return "same-row" if a[0] == b[0] else "same-column" if a[1] == b[1] else "neither"


def _solving(result: Replacement, table: TwoWay) -> Story:
    cells, (m, n) = _cells(result), result.design.shape
    count, zeroed, rhs = min(len(cells), MOST_EQUATIONS), result.zeroed, result.rhs.to_numpy()
    matrix = coefficients((m, n), result.places[: max(count, MOST_TERMS)])
    say = partial(trimmed, decimals=table.decimals + 2)
    equations = []
    for k in range(count):
        line = []
        for j, other in enumerate(cells[:MOST_TERMS]):
            sign = f" {MINUS if matrix[k, j] < 0 else '+'} " if j else MINUS * int(matrix[k, j] < 0)
            term = f"{abs(matrix[k, j])} y{table.name(other)}"
            line += [Cell(sign), Cell(term, _relation(cells[k], other))]
        equations.append([*line, Cell(" + …" * (len(cells) > MOST_TERMS) + f" = {say(rhs[k])}")])
    key = [Cell("same row", "same-row"), Cell("   "), Cell("same column", "same-column")]
    key += [Cell("   "), Cell("neither", "neither")]
    width = max(24, *(text_width("".join(cell.text for cell in line)) for line in equations))
    finer = dict.fromkeys(cells, table.decimals + 2)
    room = (
        max((number(value, table.decimals + 2) for value in result.solution[:100]), key=len) + "."
    )

    def panels(shown: int, current: Place | None, solved: bool = False) -> list[Panel]:
        lines = [key, *equations[:shown]]
        words = Words(key="equations", lines=lines, width=width, height=count + 1)
        if solved:
            marks = dict.fromkeys(cells, "moved")
            grid = table.grid("table", "The adjusted table", result.filled, marks, finer, room=room)
            return [*table.space(result.fit, result.filled), grid, words]
        grid = table.grid("table", "The data", table.given, room=room)
        if current:
            in_line = [(current[0], j) for j in range(n)] + [(i, current[1]) for i in range(m)]
            marks = {place: _relation(current, place) for place in [*in_line, *cells]}
            grid = table.grid("table", "With zeros in the marked cells", zeroed, marks, room=room)
        return [*table.space(result.fit), grid, words]

    opening = (
        "Put an unknown, y, in each marked cell, and ask that it equal its own fitted value. That "
        "gives one equation for each cell. Press Next."
    )
    frames = [Frame("Values that fit exactly", opening, panels(0, None))]
    for k, (i, j) in enumerate(cells[:count]):
        caption = (
            f"Its own unknown gets {m - 1} {_TIMES} {n - 1}; one in its row {MINUS}{m - 1}; one in "
            f"its column {MINUS}{n - 1}; any other 1. On the right: {m} {_TIMES} "
            f"{say(zeroed[i].sum())} (row total) + {n} {_TIMES} {say(zeroed[:, j].sum())} "
            f"(column total) {MINUS} {say(zeroed.sum())} (grand total) = {say(rhs[k])}."
        )
        frames.append(
            Frame(f"The equation of {table.name((i, j))}", caption, panels(k + 1, (i, j)))
        )
    answers = (
        f"y{table.name(p)} = {v}" for p, v in zip(cells, _values(result, table), strict=False)
    )
    caption = f"{listing(answers, most=4)}. Each marked point slides to the surface of the rest."
    frames.append(Frame("All solved at once", caption, panels(count, None, solved=True)))
    *space, grid, words = frames[0].panels
    notes = [f"{count} of the {len(cells):,} equations are shown."] * (count < len(cells))
    return Story(row(*space, column(grid, words)), frames, notes=notes, pace=4)


def _residuals(result: Replacement, table: TwoWay) -> Story:
    before, after = (as_matrix(fit.design, fit.entries[-1]) for fit in (result.before, result.fit))
    largest, marks = float(np.nanmax(np.abs(before))), dict.fromkeys(_cells(result), "edited")
    grids = [
        table.grid(
            title, title, values, marks, table.decimals + 1, max(largest, result.design.zero)
        )
        for title, values in (("Before", before), ("After", after))
    ]
    tests = frame_grid("anova", "After, each factor adjusted for the other", result.anova.table)
    caption = (
        "These are least-squares residuals, tinted by size. Before, an outlier leaks into every "
        "cell. After, the replaced cells fit exactly, and the rest are left in peace."
    )
    return Story.single(
        column(row(*grids), tests), "Residuals before and after", caption, result.anova.notes[-2:]
    )


def _iterating(result: Replacement, table: TwoWay) -> Story:
    cells, updates, decimals = _cells(result), result.updates, table.decimals + 3
    count, followed = len(cells), min(len(cells), len(_ROLES))
    gaps = np.abs(updates[1:] - np.resize(result.solution, len(updates) - 1))
    needed = int(np.flatnonzero(gaps > 0.4 * 10.0**-decimals).max(initial=-1)) + 1 + count
    shown = min(needed, len(updates) - 1, MOST_UPDATES)
    history = np.full((shown + 1, count), updates[0])
    for step in range(shown):
        history[step + 1 :, step % count] = updates[step + 1]
    limits = padded([*history[:, :followed].ravel(), *result.solution[:followed]], 0.12)
    ticks = {x: text for x, text in round_ticks((0, max(shown, 5)), 5).items() if x <= shown}
    room = max((number(value, decimals) for value in limits), key=len)

    def panels(step: int, values: np.ndarray, marks: dict[Place, str]) -> list[Panel]:
        filled = table.given.copy()
        filled[tuple(result.places.T)] = values
        layers = []
        for k, role in enumerate(_ROLES[:followed]):
            layers.append(Layer("line", [0, shown], [result.solution[k]] * 2, "faint"))
            layers.append(Layer("line", range(step + 1), history[: step + 1, k], role))
            layers.append(Layer("points", [step], [values[k]], role, labels=[table.name(cells[k])]))
        chart = Chart(
            key="path",
            title="The grey lines are the all-at-once answers",
            layers=layers,
            x=Axis("update", (0, shown * 1.15), ticks),
            y=Axis("value", limits),
            height=15,
        )
        marks = dict.fromkeys(cells, "fiber") | marks
        return [
            table.grid(
                "work", "The table so far", filled, marks, dict.fromkeys(cells, decimals), room=room
            ),
            chart,
        ]

    opening = (
        f"Start every marked cell at the mean of the rest, {trimmed(updates[0], decimals)}. Then "
        "visit them in turn, treating each as the only gap. Press Next."
    )
    frames = [Frame("Yates's way", opening, panels(0, history[0], {}))]
    for step in range(1, shown + 1):
        place = cells[(step - 1) % count]
        caption = (
            f"With the others held as they stand, the value that fits {table.name(place)} exactly "
            f"is {trimmed(updates[step], decimals)}."
        )
        heading = f"Pass {(step - 1) // count + 1}"
        frames.append(Frame(heading, caption, panels(step, history[step], {place: "moved"})))
    final = updates[-count:]
    gap = float(np.abs(final - result.solution).max())
    passes = counted((len(updates) - 1) // count, "pass", "passes")
    heading, caption = (
        "The same answer",
        f"After {passes} the values agree with the solution found at once.",
    )
    if gap > 0.5 * 10.0**-decimals:
        heading, caption = (
            "Not there yet",
            f"After {passes} a value is still {gap:.2g} from the solution.",
        )
    frames.append(Frame(heading, caption, panels(shown, final, {})))
    return Story(row(*frames[0].panels), frames)
