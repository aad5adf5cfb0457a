"""Stories, tabs and controls as the JSON that the browser plays."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from robeda_nb.exhibits.controls import Control
from robeda_nb.scenes.panels import Panel
from robeda_nb.scenes.story import Frame, Page, Story
from robeda_nb.widgets.markup import panel_html, scene_html

Json = dict[str, Any]
_NEEDS_PYTHON = "This is a saved view. Marking or changing cells needs Jupyter."


class Pieces:
    """The pieces of some stories, each held once. A piece refers to another by its place."""

    def __init__(self, is_live: bool = True) -> None:
        self._is_live = is_live
        self.pieces: list[Any] = []
        self._places: dict[str, int] = {}
        self._seen: dict[int, tuple[object, int]] = {}  # by id, with the object kept alive

    def put(self, piece: Any) -> int:
        text = piece if isinstance(piece, str) else json.dumps(piece)
        if text not in self._places:
            self._places[text] = len(self.pieces)
            self.pieces.append(piece)
        return self._places[text]

    def add(self, item: Story | Frame | Panel) -> int:
        if id(item) not in self._seen:
            if isinstance(item, Story):
                piece: Any = self._story(item)
            else:
                piece = self._frame(item) if isinstance(item, Frame) else panel_html(item)
            self._seen[id(item)] = (item, self.put(piece))
        return self._seen[id(item)][1]

    def _frame(self, frame: Frame) -> Json:
        offer = frame.offer if self._is_live else ""
        parts = {
            "heading": frame.heading,
            "caption": f"{frame.caption} {offer}".strip(),
            "panels": {panel.key: self.add(panel) for panel in frame.panels},
            "texts": dict(frame.texts),
            "shades": dict(frame.shades),
            "marks": dict(frame.marks),
            "flights": list(frame.flights),
            "question": frame.question and asdict(frame.question),
        }
        return {"track": frame.track, **{name: part for name, part in parts.items() if part}}

    def _story(self, story: Story) -> Json:
        sums = {key: [each.total, each.parts] for key, each in story.sums.items()}
        scene, narrowest = scene_html(story)
        notes = [note for note in story.notes if note]
        if not self._is_live and any(frame.offer for frame in story.frames):
            notes.append(_NEEDS_PYTHON)
        return {
            "scene": self.put(scene),
            "panels": {panel.key: self.add(panel) for panel in story.scene.panels()},
            "closeups": {key: [p.key, self.add(p)] for key, p in story.closeups.items()},
            "size": [*story.size, narrowest],
            "frames": list(map(self.add, story.frames)),
            "tracks": list(story.tracks),
            "track": story.opening_track,
            "sums": self.put(sums),
            "notes": notes,
            "picks": story.picks,
            "pace": story.pace,
            "start": story.start,
            "record": story.record,
        }


def packed(stories: Sequence[Story]) -> Json:
    pool = Pieces()
    return {"stories": list(map(pool.add, stories)), "pool": pool.pieces}


def tabs_json(pages: Sequence[Page]) -> list[list[str]]:
    return [[page.tab, page.label] for page in pages]


def control_json(control: Control) -> Json:
    return {
        "kind": control.kind,
        "name": control.name,
        "label": control.label,
        "options": list(control.options),
        "place": control.place,
    }
