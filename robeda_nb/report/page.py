"""A report as one web page that needs nothing else."""

import base64
from collections.abc import Sequence
from html import escape

from robeda_nb.base.result import Summary, bullets_as_html, summary_of
from robeda_nb.exhibits import exhibit_of
from robeda_nb.exhibits.exhibit import find_page
from robeda_nb.plots.canvas import picture
from robeda_nb.reading.table import Table
from robeda_nb.report.opening import FINDINGS, READING, RECIPE, RECIPE_PREFACE, Answer
from robeda_nb.report.recipe import Recipes, exotics_in_words
from robeda_nb.robust.result import RobustAnova
from robeda_nb.screening.screen import Screening
from robeda_nb.stories.strips import strips_chart
from robeda_nb.widgets.assets import asset
from robeda_nb.widgets.markup import panel_html
from robeda_nb.widgets.saved import document, embedded

MOST_SENTENCES = 100
MOST_ROWS = 300


def report_page(answers: Sequence[Answer], table: Table, reading_notes: Sequence[str]) -> str:
    parts = [part for each in answers for part in _opening(each)]
    for each in answers:
        pages = [
            page for page in exhibit_of(each.found).pages() if page.tab not in ("Answer", "Tests")
        ]
        heading = f"<h2>{escape(FINDINGS + each.suffix)}</h2>"
        parts += [heading, embedded(pages), each.numbers.html(MOST_ROWS)]
    for each in answers:
        parts += [f"<h2>{escape(RECIPE + each.suffix)}</h2>", *_recipes(each.recipes)]
    parts += [
        f"<h2>{READING}</h2>",
        summary_of(table.roles).html(MOST_ROWS),
        bullets_as_html(reading_notes),
        "<details><summary>The data as read</summary>",
        Summary(f"{len(table.data):,} rows", {"": table.data}).html(most_rows=1000),
        "</details>",
    ]
    return document(f"Analysis of {table.name}", "\n".join(parts), asset("report.css"))


def _opening(answer: Answer) -> list[str]:
    return [
        f'<section class="rb-opening"><h1>{escape(answer.title)}</h1>',
        f'<p class="rb-model">{escape(answer.model)}</p>',
        *(f'<p class="rb-guess">{escape(caution)}</p>' for caution in answer.cautions),
        f'<div class="rb-answer-row">{bullets_as_html(answer.found.sentences)}',
        f'<figure class="rb-view">{panel_html(strips_chart(answer.strips))}',
        f"<figcaption>{answer.strips.key}</figcaption></figure></div></section>",
    ]


def _recipes(recipes: Recipes) -> list[str]:
    parts = [f"<p>{RECIPE_PREFACE}</p>"]
    parts += [section.html(MOST_ROWS) for section in recipes.sections]
    if exotics := exotics_in_words(recipes.robust) if recipes.robust else []:
        listed = list(exotics[:MOST_SENTENCES])
        if len(exotics) > MOST_SENTENCES:
            listed.append(f"And {len(exotics) - MOST_SENTENCES:,} more.")
        parts += [
            "<h3>What is exotic</h3>",
            "<p>An exotic entry is far larger than the others of its kind. It may be a mistake, a "
            "discovery or chance. It is named here and kept out of the inner mean squares.</p>",
            bullets_as_html(listed),
        ]
    if results := [result for result in (recipes.robust, recipes.screening) if result]:
        parts += ["<h3>Figures</h3>", *(each for result in results for each in _figures(result))]
        parts += ["<h3>Step through the recipe</h3>", *map(_stepper, results)]
    return parts


def _figures(result: RobustAnova | Screening) -> list[str]:
    tabs = {page.tab: page for page in exhibit_of(result).pages() if page.label != "cells compared"}
    figures = []
    for name in [name for name in ("Result", "Flag", "Pareto", "Bayes") if name in tabs]:
        story = tabs[name].build()
        image = base64.b64encode(picture(story, dpi=100)).decode()
        described = escape(story.frames[-1].caption)
        figures.append(f'<img alt="{described}" src="data:image/png;base64,{image}">')
    return figures


def _stepper(result: RobustAnova | Screening) -> str:
    pages = exhibit_of(result).pages()
    has_upsweep = any(page.tab == "Upsweep" for page in pages)
    return embedded(pages, find_page(pages, "Upsweep" if has_upsweep else None))
