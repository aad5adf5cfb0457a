"""Mark cells in three dimensions, and watch their replacement values being found."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats
from robeda_nb.base.text import MINUS, counted, listing, number, trimmed
from robeda_nb.outliers.detectors import Place
from robeda_nb.outliers.replacement import Replacement, coefficients, right_side
from robeda_nb.scenes.geometry import padded, round_ticks
from robeda_nb.scenes.layout import column, row
from robeda_nb.scenes.panels import Axis, Cell, Chart, Layer, Panel, Words, text_width
from robeda_nb.scenes.story import Frame, Page, Story, Turn
from robeda_nb.stories.grids import MOST_COLUMNS, MOST_ROWS, first_of, frame_grid
from robeda_nb.stories.replaced_lines import replaced_lines_story
from robeda_nb.stories.tints import Tints
from robeda_nb.stories.two_way import TwoWay
from robeda_nb.tables.build import as_matrix

MOST_EQUATIONS, MOST_TERMS, MOST_UPDATES = 6, 5, 40
MOST_ITERATED = 200
_ROLES = ("accent", "exotic", "second", "third", "plain", "faint")
_TIMES = "\N{MULTIPLICATION SIGN}"


def replacement_pages(result: Replacement) -> list[Page]:
    tabs = {
        "Mark": _marking,
        "Solve": _solving,
        "Lines": replaced_lines_story,
        "Residuals": _residuals,
        "One at a time": _iterating,
    }
    return [Page(tab, partial(_once_marked, tell, result)) for tab, tell in tabs.items()]


def _once_marked(tell: Callable[[Replacement, TwoWay], Story], result: Replacement) -> Story:
    """A page that needs marked cells asks for some first."""
    table = TwoWay(result.design)
    if len(result.places) or tell is _marking:
        return replace(tell(result, table), picks=table.picks)
    first = Frame(
        "Nothing is marked yet",
        "This page needs a marked cell.",
        offer="Click a cell or a point that looks out of line.",
    )
    return replace(_marking(result, table), frames=[first], picks=table.picks)


def _cells(result: Replacement) -> list[Place]:
    """As many as a table that can be read could have."""
    return [(i, j) for i, j in result.places[: MOST_ROWS * MOST_COLUMNS].tolist()]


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
            "outlying": (result.observed - result.solution)[:shown].round(table.decimals + 3),
        },
        pd.Index([table.name(place) for place in _cells(result)[:shown]], name="cell"),
    )
    title = "Replacements" + first_of(shown, len(result.places))
    marks = dict.fromkeys(_cells(result), "picked")
    side = column(table.data("The data", marks), frame_grid("found", title, found))
    if not shown:
        side = column(table.data("The data"))
    space = table.space(result.fit, marks=dict.fromkeys(marks, "picked"))
    heading = "Which points are out of line?"
    if not space:
        caption = "The table is too large to mark by eye. Give the cells to rb.replace_outliers."
        return Story.single(row(side), heading, caption)
    offer = "Click a point, or its cell, to mark it as an outlier; click again to clear it."
    caption = "Drag to turn the table, or use the arrow keys."
    return Story(row(*space, side), [Frame(heading, caption, offer=offer)])


def _relation(a: Place, b: Place) -> str:
    if a == b:
        return "strong"
    return "same-row" if a[0] == b[0] else "same-column" if a[1] == b[1] else "neither"


def _solving(result: Replacement, table: TwoWay) -> Story:
    cells, (m, n), zeroed = _cells(result), result.design.shape, result.zeroed
    count = min(len(cells), MOST_EQUATIONS)
    rhs = right_side(zeroed, result.places[:count])
    matrix = coefficients((m, n), result.places[: max(count, MOST_TERMS)])
    say = partial(trimmed, decimals=table.decimals + 2)

    def unknown(place: Place) -> str:
        return f"y{table.name(place)}" if len(cells) > 1 else "y"

    equations = []
    for k in range(count):
        line = []
        for j, other in enumerate(cells[:MOST_TERMS]):
            sign = MINUS if matrix[k, j] < 0 else "+"
            sign = f" {sign} " if j else sign.removeprefix("+")
            term = f"{abs(matrix[k, j])} {_TIMES} {unknown(other)}"
            line += [Cell(sign), Cell(term, _relation(cells[k], other))]
        more = " + …" if len(cells) > MOST_TERMS else ""
        equations.append([*line, Cell(f"{more} = {say(rhs[k])}")])
    key = [Cell("same row", "same-row"), Cell("   "), Cell("same column", "same-column")]
    key += [Cell("   "), Cell("neither", "neither")]
    width = max(24, *(text_width("".join(cell.text for cell in line)) for line in equations))
    finer = dict.fromkeys(cells, table.decimals + 2)
    widest = (
        max((number(value, table.decimals + 2) for value in result.solution[:100]), key=len) + "."
    )

    def panels(shown: int, current: Place | None, solved: bool = False) -> list[Panel]:
        lines = [key if len(cells) > 1 else [], *equations[:shown]]
        words = Words(key="equations", lines=lines, width=width, height=count + 1)
        if solved:
            marks = dict.fromkeys(cells, "moved")
            grid = table.grid(
                "table", "The adjusted table", result.filled, marks, finer, widest=widest
            )
            return [*table.space(result.fit, result.filled), grid, words]
        grid = table.grid("table", "The data", table.given, widest=widest)
        if current:
            in_line = [(current[0], j) for j in range(n)] + [(i, current[1]) for i in range(m)]
            marks = {place: _relation(current, place) for place in [*in_line, *cells]}
            grid = table.grid(
                "table", "With zeros in the marked cells", zeroed, marks, widest=widest
            )
        return [*table.space(result.fit), grid, words]

    opening = (
        "Put an unknown, y, in each marked cell, and ask that it equal its own fitted value. That "
        "gives one equation for each cell. Press Next."
    )
    if len(cells) == 1:
        opening = "Call the marked cell's value y. We want the y that fits exactly. Press Next."
    frames = [Frame("Values that fit exactly", opening, panels(0, None))]
    for k, (i, j) in enumerate(cells[:count]):
        caption = (
            f"On the right is {m} {_TIMES} {say(zeroed[i].sum())} (row total) + {n} {_TIMES} "
            f"{say(zeroed[:, j].sum())} (column total) {MINUS} {say(zeroed.sum())} (grand total) "
            f"= {say(rhs[k])}. On the left, y is multiplied by {m - 1} {_TIMES} {n - 1}."
        )
        if len(cells) > 1:
            caption += (
                f" Another marked cell counts {MINUS}{m - 1} times if it is in the same row, "
                f"{MINUS}{n - 1} times if in the same column, and otherwise once."
            )
        if table.layout.is_readable:
            question = _right_side_question(table, zeroed, (i, j), float(rhs[k]))
            frames.append(replace(Frame.asking(question), panels=panels(k, (i, j))))
        heading = f"The equation of {table.name((i, j))}"
        frames.append(Frame(heading, caption, panels(k + 1, (i, j))))
    if len(cells) == 1 and table.layout.is_readable:
        frames.append(Frame.asking(_value_question(table, float(rhs[0]))))
    answers = (f"{unknown(p)} = {v}" for p, v in zip(cells, _values(result, table), strict=False))
    caption = f"{listing(answers, most=4)}. Each marked point moves to where it fits the rest."
    heading = "All solved at once" if len(cells) > 1 else "Solved"
    frames.append(Frame(heading, caption, panels(count, None, solved=True)))
    *space, grid, words = frames[0].panels
    total = len(result.places)
    notes = [f"{count} of the {total:,} equations are shown."] if count < total else []
    return Story(row(*space, column(grid, words)), frames, notes=notes, pace=4)


def _right_side_question(table: TwoWay, zeroed: Floats, place: Place, answer: float) -> Turn:
    (m, n), (i, j), say = zeroed.shape, place, partial(trimmed, decimals=table.decimals + 2)
    down, across, total = float(zeroed[i].sum()), float(zeroed[:, j].sum()), float(zeroed.sum())
    given = np.nan_to_num(table.given)
    rule = f"{m} {_TIMES} row total + {n} {_TIMES} column total {MINUS} grand total"
    return Turn(
        f"For {table.name(place)}, what is {rule}?",
        answer,
        0.51 * 10.0**-table.decimals,
        [f"The totals are {say(down)}, {say(across)} and {say(total)}."],
        [
            (n * down + m * across - total, f"The row total gets {m}, the number of rows."),
            (answer + 2 * total, "Subtract the grand total."),
            (answer + total, "Now subtract the grand total."),
            (
                float(m * given[i].sum() + n * given[:, j].sum() - given.sum()),
                "Put zeros in the marked cells before you add up.",
            ),
        ],
    )


def _value_question(table: TwoWay, total: float) -> Turn:
    m, n = table.design.shape
    rule = f"Divide by {m - 1} {_TIMES} {n - 1}: one less than the rows, and than the columns."
    return Turn(
        "So what is the replacement value?",
        total / ((m - 1) * (n - 1)),
        0.51 * 10.0 ** -(table.decimals + 1),
        [rule],
        [(total / (m * n), f"You divided by {m} {_TIMES} {n}. {rule}"), (total, rule)],
    )


def _residuals(result: Replacement, table: TwoWay) -> Story:
    before, after = (as_matrix(fit.design, fit.entries[-1]) for fit in (result.before, result.fit))
    tints, marks = Tints.up_to(np.nanmax(np.abs(before))), dict.fromkeys(_cells(result), "edited")
    grids = [
        table.grid(title, title, values, marks, table.decimals + 1, (values, tints))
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
    if len(result.places) > MOST_ITERATED or not table.layout.is_readable:
        caption = "That is too much to follow one cell at a time. The result's .iteration has it."
        return Story.single(row(), f"{len(result.places):,} cells to fill", caption)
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
    widest = max((number(value, decimals) for value in limits), key=len)

    def panels(step: int, values: Floats, marks: dict[Place, str]) -> list[Panel]:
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
                "work",
                "The table so far",
                filled,
                marks,
                dict.fromkeys(cells, decimals),
                widest=widest,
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
