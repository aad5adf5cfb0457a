"""Printable sheets: different numbers for each student, the worked answers, and a short key."""

import re
from collections.abc import Callable
from pathlib import Path, PurePath

from robeda_nb.base.errors import check_choice
from robeda_nb.base.export import write_whole
from robeda_nb.base.progress import shows_progress
from robeda_nb.course.worksheets import flagging, lenth, polishing, replacing
from robeda_nb.course.worksheets.sheet import Handout, Order, table_html
from robeda_nb.widgets.assets import asset
from robeda_nb.widgets.saved import document

TOPICS: dict[str, tuple[str, Callable[[Order], list[Handout]]]] = {
    "polish": ("Median polish", polishing.sheets),
    "flagging": ("The half-normal rule", flagging.sheets),
    "replacement": ("A replacement value", replacing.sheets),
    "lenth": ("Lenth's method", lenth.sheets),
}


@shows_progress
def write_worksheets(folder: Path, topic: str, order: Order) -> list[Path]:
    title, make = TOPICS[check_choice("--topic", topic, TOPICS)]
    sheets = make(order)
    questions, answers, lines = [], [], []
    for number, sheet in enumerate(sheets, 1):
        name = f"sheet {number} (seed {order.seed})"
        heading = f"<h2>{title}: {name}</h2><p>Name: {'_' * 40}</p>"
        questions.append(heading + order.origin + sheet.question)
        answers.append(f"<h2>Answers to {name}</h2>{sheet.working}")
        lines.append([str(number), *sheet.key.values()])
    key = table_html(["sheet", *sheets[0].key], lines)
    pages = {
        "worksheets": questions,
        "answers": answers,
        "key": [f'<h2>{title}: the key (seed {order.seed})</h2><div class="rb-key">{key}</div>'],
    }
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for kind, sections in pages.items():
        body = "".join(f'<section class="rb-view">{section}</section>' for section in sections)
        paths.append(folder / _file_name(kind, topic, order))
        write_whole(paths[-1], document(f"{title}: {kind}", body, asset("sheets.css")).encode())
    return paths


def _file_name(kind: str, topic: str, order: Order) -> str:
    """One set of sheets does not replace another's."""
    parts = [kind] if topic == "polish" else [kind, topic]
    if order.data:
        parts.append(re.sub(r"\W+", "-", PurePath(order.data.name).stem))
    return f"{'-'.join(parts)}-seed-{order.seed}.html"
