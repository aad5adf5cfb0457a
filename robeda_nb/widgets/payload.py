"""Stories as the JSON that the browser plays, and as pages that need no kernel."""

import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import cache
from html import escape
from importlib.resources import files
from typing import Any

from robeda_nb.scenes.story import Frame, Page, Story
from robeda_nb.widgets.markup import panel_html, scene_html

_SCRIPTS = ("dom.js", "space.js", "scene.js", "quiz.js", "player.js")


@cache
def asset(name: str) -> str:
    return (files("robeda_nb.widgets") / "static" / name).read_text(encoding="utf-8")


def player_script() -> str:
    """The player's files as one module, which defines `render`."""
    return "\n".join(map(asset, _SCRIPTS))


def story_json(story: Story, at: str = "start") -> dict[str, Any]:
    """What the player needs. It opens `at` the "start", the "end", or the "same" place."""

    def frame_json(frame: Frame) -> dict[str, Any]:
        parts = {
            "heading": frame.heading,
            "caption": frame.caption,
            "panels": {panel.key: panel_html(panel, story.picks) for panel in frame.panels},
            "texts": dict(frame.texts),
            "marks": dict(frame.marks),
            "flights": list(frame.flights),
            "question": frame.question and asdict(frame.question),
        }
        return {"track": frame.track, **{name: part for name, part in parts.items() if part}}

    return {
        "scene": scene_html(story.scene, story.picks),
        "size": story.scene.size,
        "frames": [frame_json(frame) for frame in story.frames],
        "tracks": list(story.tracks),
        "sums": {key: [each.total, each.parts] for key, each in story.sums.items()},
        "notes": [note for note in story.notes if note],
        "picks": story.picks,
        "pace": story.pace,
        "start": {"start": story.start, "end": len(story.frames) - 1, "same": None}[at],
    }


def tabs_json(pages: Sequence[Page]) -> list[list[str]]:
    return [[page.tab, page.label] for page in pages]


def embedded(pages: Sequence[Page], opening: int = 0, picked: Sequence[str] = ()) -> str:
    """A view with all its pages built, for a document that includes `page_script`."""

    def saved(story: Story) -> Story:
        """Marks that only Python could answer are switched off, and the page says so."""
        if not story.picks:
            return story
        notes = ["This is a saved view. Marking cells needs Jupyter."] * (story.picks == "many")
        return replace(story, picks="", notes=[*story.notes, *notes])

    state = {
        "tabs": tabs_json(pages),
        "page": opening,
        "picked": list(picked),
        "stories": [story_json(saved(page.build())) for page in pages],
    }
    data = json.dumps(state, separators=(",", ":")).replace("<", "\\u003c")
    return f'<div class="rb-view rb-saved"><script type="application/json">{data}</script></div>'


def document(title: str, body: str, style: str = "") -> str:
    """A whole page that asks nothing of the network, and on which saved views come alive."""
    policy = (
        "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
    )
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n"
        f"<style>\n{asset('page.css')}\n{asset('view.css')}\n{style}</style>\n</head>\n"
        f'<body class="rb-page">\n{body}\n'
        f'<script type="module">\n{player_script()}\n{asset("saved.js")}</script>\n'
        "</body>\n</html>\n"
    )
