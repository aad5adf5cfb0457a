"""Scenes as HTML. Every piece of text is escaped."""

import base64
import io
import json
from html import escape
from typing import Any

import numpy as np
from PIL import Image

from robeda_nb.base.text import decimals_for, number
from robeda_nb.scenes import geometry
from robeda_nb.scenes.layout import GAP, Group, Stack
from robeda_nb.scenes.panels import (
    ROW_HEIGHT,
    Cell,
    Chart,
    DotStrips,
    Grid,
    Heat,
    Panel,
    Prose,
    Space,
    Tiles,
    Words,
)
from robeda_nb.scenes.story import Story
from robeda_nb.widgets.svg import UNIT, chart_svg

GIVE = 0.72


def scene_html(story: Story) -> tuple[str, float]:
    """An empty slot for each panel, which the player fills; and the least width that they take.

    In a row, a picture gives up some of its width before the numbers beside it must shrink.
    """
    enlarged = {panel.key for panel in story.closeups.values()}
    panels = [*story.scene.panels(), *(panel for frame in story.frames for panel in frame.panels)]
    tappable = {p.key: p for p in panels if isinstance(p, Grid) and story.picks and _is_tappable(p)}

    def laid_out(item: Stack | Panel, is_in_row: bool) -> tuple[str, float]:
        if isinstance(item, Stack):
            parts = [laid_out(each, item.across and len(item.items) > 1) for each in item.items]
            widths = [width for _, width in parts]
            least = sum(widths) + GAP * (len(parts) - 1) if item.across else max(widths, default=0)
            return _stack(item, "".join(html for html, _ in parts)), least
        width, height = story.sizes[item.key]
        is_picture = isinstance(item, Chart | DotStrips | Heat | Space) and item.key not in enlarged
        give = GIVE if is_picture and is_in_row else 1
        style = f"--wide:{width:.2f};--high:{height:.2f};--give:{give}"
        if grid := tappable.get(item.key):
            style += f";--tapped:{' + '.join(_column_widths(grid))};--rows:{len(grid.rows) - 1}"
        look = f'class="rb-slot" style="{style}"'
        if isinstance(item, Prose):
            look = 'class="rb-slot rb-wordy"'
        return f'<div {look} data-panel="{escape(item.key)}"></div>', give * width

    return laid_out(story.scene, False)


def _stack(stack: Stack, inner: str) -> str:
    classes = "rb-row" if stack.across else "rb-column"
    if any(isinstance(item, Prose) for item in stack.items):
        classes += " rb-wordy"
    return f'<div class="{classes}">{inner}</div>'


def _point(text: str) -> str:
    """A long point leads with its verdict, which is set off so that it can be read alone."""
    first, stop, rest = text.partition(". ")
    if not rest:
        return f"<li>{escape(text)}</li>"
    return f"<li><b>{escape(first)}{stop}</b>{escape(rest)}</li>"


def _whole(item: Stack | Panel) -> str:
    return (
        _stack(item, "".join(map(_whole, item.items)))
        if isinstance(item, Stack)
        else panel_html(item)
    )


def panel_html(panel: Panel) -> str:
    kind, attributes = type(panel).__name__.lower(), ""
    match panel:
        case Group():
            return _whole(panel.content)
        case Prose():
            points = "".join(map(_point, panel.points))
            return f'<ul class="rb-prose">{points}</ul>'
        case Grid():
            body = _grid(panel)
        case Tiles():
            body = _tiles(panel)
            name = escape(": ".join(filter(None, (panel.title, panel.description))))
            role = "group" if panel.is_lettered and not panel.description else "img"
            attributes = f' role="{role}" aria-label="{name}" data-tiles="{escape(panel.key)}"'
        case DotStrips():
            body, attributes = _strips(panel), f' role="img" aria-label="{escape(panel.title)}"'
        case Words():
            lines = ("".join(_cell("span", cell) for cell in line) for line in panel.lines)
            body = "".join(f'<div class="rb-line">{line}</div>' for line in lines)
        case Heat():
            body = _heat(panel)
        case Space():
            body = f'<div class="rb-space" data-space="{escape(json.dumps(_space(panel)))}"></div>'
        case Chart():
            body = chart_svg(panel)
    title = f'<div class="rb-title">{escape(panel.title)}</div>' if panel.title else ""
    width, height = panel.size
    style = f"--wide:{width:.2f};--high:{height:.2f}"
    return f'<div class="rb-panel rb-of-{kind}" style="{style}"{attributes}>{title}{body}</div>'


def _cell(tag: str, cell: Cell, is_written: bool = True, scope: str = "") -> str:
    """A cell that is not written takes a frame's shades and marks, but not its texts."""
    classes, attributes = [f"m-{mark}" for mark in cell.mark.split()], ""
    if cell.shade is not None:
        classes.append("rb-tint")
    if classes:
        attributes += f' class="{" ".join(classes)}"'
    if scope:
        attributes += f' scope="{scope}"'
    if cell.key:
        attributes += f' data-{"key" if is_written else "tile"}="{escape(cell.key)}"'
    if cell.action:
        attributes += f' data-{cell.action}="{escape(cell.key)}"'
    if cell.name and is_written:
        attributes += f' aria-label="{escape(cell.name)}: {escape(cell.text)}"'
    if cell.shade:
        attributes += f' style="--shade:{cell.shade:g}"'
    return f"<{tag}{attributes}>{escape(cell.text) if is_written else ''}</{tag}>"


def _is_tappable(grid: Grid) -> bool:
    return any(cell.action == "pick" for cells in grid.rows for cell in cells)


def _column_widths(grid: Grid) -> list[str]:
    """On a touch screen, the style sheet sets a least width for cells that take a tap."""
    widths = [f"{width:.2f}em" for width in grid.widths]
    if _is_tappable(grid):
        labels = grid.label_columns
        widths[labels:] = [f"max({width},var(--finger,0px))" for width in widths[labels:]]
    return widths


def _grid(grid: Grid) -> str:
    columns = "".join(f'<col style="width:{width}">' for width in _column_widths(grid))
    rows = []
    for i, (cells, height) in enumerate(zip(grid.rows, grid.heights, strict=True)):
        heads, inner = len(cells) if i == 0 and grid.has_header else grid.label_columns, ""
        for j, cell in enumerate(cells):
            if j < heads and cell.text:
                inner += _cell("th", cell, scope="col" if i == 0 and grid.has_header else "row")
            else:
                inner += _cell("td", cell, is_written="bar" not in cell.mark.split())
        style = f' style="height:{height}em"' if height != ROW_HEIGHT else ""
        rows.append(f"<tr{style}>{inner}</tr>")
    classes, attributes = ["rb-grid"], ""
    if grid.margins:
        classes.append(f"rb-margins-{grid.margins}")
    if grid.has_header:
        classes.append("rb-headed")
    if grid.has_header or any(cell.name for cell in grid.rows[0]):
        attributes = f' role="grid" aria-label="{escape(grid.title or "Table")}"'
    return (
        f'<table class="{" ".join(classes)}" style="width:{sum(grid.widths):.2f}em"{attributes}>'
        f"{_across(grid)}<colgroup>{columns}</colgroup><tbody>{''.join(rows)}</tbody></table>"
    )


def _across(grid: Grid) -> str:
    if not grid.across:
        return ""
    left, right = grid.sides
    style = f"height:{grid.across_height}em;padding:0 {right:.2f}em 0 {left:.2f}em"
    return f'<caption style="{style}"><span class="m-name">{escape(grid.across)}</span></caption>'


def _tiles(tiles: Tiles) -> str:
    (left, top), (width, height) = tiles.corner, tiles.tile
    parts = ["<b></b>"]
    labels = tiles.column_labels or [""] * len(tiles.rows[0])
    parts += [f"<b>{escape(label)}</b>" for label in labels]
    for i, cells in enumerate(tiles.rows):
        label = tiles.row_labels[i] if tiles.row_labels else ""
        parts.append(f'<b class="rb-left">{escape(label)}</b>')
        parts += [_cell("i", c, tiles.is_lettered) if c else "<b></b>" for c in cells]
    template = (
        f"{top:.2f}em repeat({len(tiles.rows)},{height:.2f}em)/"
        f"{left:.2f}em repeat({len(labels)},{width:.2f}em)"
    )
    return f'<div class="rb-tiles" style="grid-template:{template}">{"".join(parts)}</div>'


def _strips(strips: DotStrips) -> str:
    """The player puts each dot, summary and bar at the number that its cell's text gives."""
    scale, (low, high) = geometry.strips_scale(strips), strips.limits
    ticks = "".join(
        f'<div class="rb-tick{"" if value else " rb-zero"}" '
        f'style="left:{100 * (value - low) / (high - low):.2f}%"><b>{escape(text)}</b></div>'
        for value, text in scale.ticks.items()
    )
    rows = []
    for strip, label in zip(strips.strips, strips.labels, strict=True):
        parts = [f"<b>{escape(label)}</b>", _placed("growth", strip.bar)]
        parts += [*(_placed("spot", dot) for dot in strip.dots), _placed("summary", strip.middle)]
        rows.append(f'<div class="rb-strip">{"".join(parts)}</div>')
    (left, right), identity = scale.ends, escape(strips.title)
    style = f"margin-left:{left:.2f}em;width:{right - left:.2f}em;--pitch:{strips.pitch:.2f}em"
    return (
        f'<div class="rb-strips" style="{style}" data-identity="{identity}" data-low="{low:.17g}" '
        f'data-high="{high:.17g}" data-decimals="{strips.decimals}">{ticks}{"".join(rows)}</div>'
    )


def _placed(kind: str, cell: Cell) -> str:
    if not cell.key:
        return ""
    marks = "".join(f" m-{mark}" for mark in cell.mark.split())
    attributes = f' data-text="{escape(cell.text)}"' if cell.text else ""
    if cell.action:
        attributes += " data-drag"
    return f'<i class="rb-{kind}{marks}" data-at="{escape(cell.key)}"{attributes}></i>'


def _heat(heat: Heat) -> str:
    stream = io.BytesIO()
    Image.fromarray((255 * geometry.heat_pixels(heat)).astype(np.uint8)).save(stream, "PNG")
    return (
        f'<img class="rb-heat" alt="Heat map: {escape(heat.title)}" '
        f'style="width:{heat.width}em;height:{heat.height}em" '
        f'src="data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}">'
        f'<div class="rb-small">{escape(heat.legend)}</div>'
    )


def _space(space: Space) -> dict[str, Any]:
    decimals = decimals_for([*space.heights.ravel(), *space.ghosts.values()])
    points = [
        {
            "key": f"{i},{j}",
            "row": i,
            "column": j,
            "z": None if np.isnan(height) else height,
            "fit": space.fitted[i, j],
            "text": number(float(height), decimals),
            "mark": space.marks.get((i, j), ""),
            "ghost": None if np.isnan(ghost := space.ghosts.get((i, j), np.nan)) else ghost,
        }
        for (i, j), height in np.ndenumerate(space.heights)
    ]
    return {
        "size": [UNIT * space.width, UNIT * space.height],
        "names": space.names,
        "labels": space.labels,
        "places": [[places.tolist() for places in pair] for pair in space.places],
        "edgeOn": space.edge_on,
        "limits": space.limits,
        "ticks": list(geometry.round_ticks(space.limits, 5).items()),
        "points": points,
    }
