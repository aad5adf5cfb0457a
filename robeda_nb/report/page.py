"""A report as one web page that needs nothing else."""

import base64
from collections.abc import Sequence
from html import escape
from typing import Any

from robeda_nb.base.result import Summary
from robeda_nb.plots.canvas import picture
from robeda_nb.reading.table import Table
from robeda_nb.stories.pages import find_page, pages_for
from robeda_nb.widgets.payload import document, embedded

MOST_SENTENCES = 100


def report_page(
    table: Table, sections: Sequence[Summary], exotics: Sequence[str] | None, results: Sequence[Any]
) -> str:
    title = f"Analysis of {table.name}"
    parts = [
        f"<h1>{escape(title)}</h1>",
        f"<p>The model is <code>{escape(table.formula)}</code>.</p>",
        "<h2>How the file was read</h2>",
        _bullets(table.notes),
        "<details><summary>The data as read</summary>",
        Summary(f"{len(table.data):,} rows", {"": table.data}).html(most_rows=1000),
        "</details>",
    ]
    if exotics is not None:
        parts.append("<h2>What is exotic</h2>")
        parts.append(
            "<p>An exotic entry is far larger than the others of its kind. It may be a mistake or "
            "a discovery, so it is named here and kept out of the inner mean squares.</p>"
        )
        more = [f"And {len(exotics) - MOST_SENTENCES:,} more."] * (len(exotics) > MOST_SENTENCES)
        parts.append(_bullets([*exotics[:MOST_SENTENCES], *more] or ["Nothing is exotic."]))
    parts += ["<h2>Tables</h2>", *(section.html(most_rows=300) for section in sections)]
    figures, views = [], []
    for result in results:
        pages = pages_for(result)
        tabs = {page.tab: page for page in pages if page.label != "cells compared"}
        for name in [name for name in ("Result", "Flag", "Pareto", "Bayes") if name in tabs]:
            story = tabs[name].build()
            image = base64.b64encode(picture(story, dpi=100)).decode()
            described = escape(story.frames[-1].caption)
            figures.append(f'<img alt="{described}" src="data:image/png;base64,{image}">')
        views.append(embedded(pages, find_page(pages, "Upsweep" if "Upsweep" in tabs else None)))
    parts += ["<h2>Figures</h2>", *figures, "<h2>Step through the analysis</h2>", *views]
    return document(title, "\n".join(parts))


def _bullets(sentences: Sequence[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences) + "</ul>"
