"""Yates's algorithm, entry by entry and column by column."""

from functools import partial

import numpy as np

from robeda_nb.base.text import MINUS, number
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Cell, Grid, shortened
from robeda_nb.scenes.story import FINE, WHOLE, Frame, Page, Story, Turn
from robeda_nb.screening.yates import Yates
from robeda_nb.stories.grids import decimals_to_show

MOST_RUNS = 32


def yates_pages(result: Yates) -> list[Page]:
    if result.is_reverse:
        return [Page("In reverse", partial(_story, result))]
    return [
        Page("Forward", partial(_story, result)),
        Page("In reverse", lambda: _story(result.reverse())),
    ]


def _story(result: Yates) -> Story:
    count, backward = len(result.runs), result.is_reverse
    if count > MOST_RUNS:
        return Story.single(
            row(), "Too long to step through", "The result's .table has the working."
        )
    columns = [*result.columns, *([] if backward else [result.table["effect"].to_numpy()])]
    decimals = [decimals_to_show(result.columns[0], column) for column in columns]
    texts = [[number(v, d) for v in column] for column, d in zip(columns, decimals, strict=True)]
    table = result.table
    starts, ends = (result.terms, result.runs) if backward else (result.runs, result.terms)
    names = [name for name in table.columns if name not in ("run", "term")]
    rows = [[Cell(str(table.index.name), "words"), *map(Cell, names), Cell("", "words")]]
    for i in range(count):
        cells = (
            Cell("" if k else texts[0][i], key=f"{k}.{i}", name=f"{starts[i]}, {names[k]}")
            for k in range(len(columns))
        )
        rows.append(
            [Cell(shortened(starts[i]), "words"), *cells, Cell(shortened(ends[i]), "words")]
        )
    grid = Grid(
        key="work", rows=rows, widest=max((t for column in texts for t in column), key=len) + "0"
    )

    blank = {f"{k}.{i}": "" for k in range(1, len(columns)) for i in range(count)}
    opening = "The responses stand in standard order: the first factor changes fastest."
    rule = "Sums of neighbouring pairs fill the top half, and their differences the bottom half."
    if backward:
        opening = "Start from the totals: each effect times half the number of runs."
        rule = "Pair the top half with the bottom half. Halve each difference, then each sum."
    title = "Yates's algorithm in reverse" if backward else "Yates's algorithm"
    frames = [Frame(title, f"{opening} Press Next.", texts=blank)]
    for k in range(1, len(result.columns)):
        for i in range(count):
            first, second, adds = _sources(i, count, backward)
            a, b = (
                f"({t})" if t[0] == MINUS else t
                for t in (texts[k - 1][first], texts[k - 1][second])
            )
            sum_text = f"{a} {'+' if adds else MINUS} {b}"
            sum_text = f"({sum_text}) / 2" if backward else sum_text
            marks = {
                f"{k - 1}.{first}": "fiber",
                f"{k - 1}.{second}": "fiber",
                f"{k}.{i}": "receiving",
            }
            within = 0.51 * 10.0 ** -decimals[k]
            hints = [rule, f"Work out {sum_text}."]
            question = Turn("What goes in the dashed cell?", float(columns[k][i]), within, hints)
            frames.append(Frame(f"Pass {k}", rule, marks=marks, track=FINE, question=question))
            done = {f"{k}.{i}": texts[k][i]}
            marks = marks | dict.fromkeys(done, "moved")
            flight = (f"{k - 1}.{first}", f"{k}.{i}", texts[k][i])
            caption = f"{sum_text} = {texts[k][i]}."
            frames.append(Frame(f"Pass {k}", caption, (), done, {}, marks, [flight], FINE))
        frames.append(
            Frame(f"Pass {k}", rule, marks={f"{k}.{i}": "moved" for i in range(count)}, track=WHOLE)
        )
    last = {f"{len(columns) - 1}.{i}": text for i, text in enumerate(texts[-1])}
    heading, caption = (
        "The effects",
        (f"Divide the first total by {count} for the mean, and the rest by {count // 2}."),
    )
    if backward:
        heading, caption = "The responses", "These are the responses that those effects imply."
    frames.append(Frame(heading, caption, texts=last, marks=dict.fromkeys(last, "moved")))
    return Story(row(grid), frames, tracks=("By entry", "By column"), notes=result.notes, pace=1.2)


def _sources(entry: int, count: int, backward: bool) -> tuple[int, int, bool]:
    """The two entries of the column before that make this one, and whether they are added."""
    if backward:
        return entry // 2, entry // 2 + count // 2, bool(entry % 2)
    lower, pair = np.divmod(entry, count // 2)
    return (int(2 * pair + 1), int(2 * pair), False) if lower else (2 * entry, 2 * entry + 1, True)
