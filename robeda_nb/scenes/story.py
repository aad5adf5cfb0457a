"""A story: a scene, and the frames that change it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from robeda_nb.scenes.layout import Stack
from robeda_nb.scenes.panels import Cell, Panel, Size

FINE, WHOLE = 0, 1  # the tracks of a story that can be stepped through at two paces


@dataclass(frozen=True)
class Turn:
    """A number for the student to type, or with `choices` the place of the one to press.

    `slips` are likely wrong answers with a hint for each; `hints` serve for any other, in turn.
    """

    prompt: str
    answer: float
    tolerance: float
    hints: Sequence[str]
    slips: Sequence[tuple[float, str]] = ()
    choices: Sequence[str] = ()


@dataclass(frozen=True)
class Frame:
    """One moment. `panels`, `texts` and `shades` last until changed; `marks` are its alone.

    A flight is (from key, to key, text). `track` limits a frame to one of the story's tracks.
    In "Your turn" a `question` takes the caption's place. An `offer` follows the caption, but only
    while Python is there to honour it.
    """

    heading: str
    caption: str
    panels: Sequence[Panel] = ()
    texts: Mapping[str, str] = field(default_factory=dict)
    shades: Mapping[str, float] = field(default_factory=dict)
    marks: Mapping[str, str] = field(default_factory=dict)
    flights: Sequence[tuple[str, str, str]] = ()
    track: int | None = None
    question: Turn | None = None
    offer: str = ""

    @classmethod
    def asking(cls, question: Turn, marks: Mapping[str, str] | None = None) -> "Frame":
        """A frame that is seen only in "Your turn", over the scene of the one before."""
        return cls("Your turn", "", marks=marks or {}, question=question)

    @property
    def only_asks(self) -> bool:
        return self.question is not None and not self.caption


@dataclass(frozen=True)
class Sum:
    """What pointing at a cell shows: an observation, and the (name, key) of each of its parts."""

    total: str
    parts: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Story:
    """Frames over a scene. It opens on frame `start`, and `still` stands for them all on paper.

    `closeups` are by the key of the tiles that they enlarge, and each stands in for the panel
    that has its own key. `picks` is "sent" if Python answers the cells that are picked, and
    "kept" if they only stay marked. `pace` is seconds a frame when playing. `record` is a round of
    the game, for the browser to keep with the student's answers.
    """

    scene: Stack
    frames: Sequence[Frame]
    tracks: Sequence[str] = ()
    opening_track: int = FINE
    closeups: Mapping[str, Panel] = field(default_factory=dict)
    sums: Mapping[str, Sum] = field(default_factory=dict)
    notes: Sequence[str] = ()
    picks: str = ""
    start: int = 0
    still: int = -1
    pace: float = 2.2
    record: Mapping[str, Any] | None = None

    @classmethod
    def single(cls, scene: Stack, heading: str, caption: str, notes: Sequence[str] = ()) -> "Story":
        """A story of one frame."""
        return cls(scene, [Frame(heading, caption)], notes=notes)

    def route(self, track: int | None = None) -> list[int]:
        """The frames that are told on one track, or on any."""
        return [
            index
            for index, frame in enumerate(self.frames)
            if not frame.only_asks and (track is None or frame.track in (None, track))
        ]

    @cached_property
    def sizes(self) -> dict[str, Size]:
        """For each key, the size that holds every panel that takes that place."""
        sizes: dict[str, Size] = {}
        later = (panel for frame in self.frames for panel in frame.panels)
        for panel in (*self.scene.panels(), *self.closeups.values(), *later):
            width, height = panel.size
            widest, tallest = sizes.get(panel.key, (0.0, 0.0))
            sizes[panel.key] = max(width, widest), max(height, tallest)
        return sizes

    @cached_property
    def size(self) -> Size:
        return self.scene.mapped(lambda panel: replace(panel, least=self.sizes[panel.key])).size

    def scene_at(self, index: int, steady: bool = False) -> Stack:
        """The scene as one frame leaves it. A `steady` one is laid out alike in every frame."""
        frames = self.frames[: index % len(self.frames) + 1]
        panels = {panel.key: panel for frame in frames for panel in frame.panels}
        texts = {key: text for frame in frames for key, text in frame.texts.items()}
        shades = {key: shade for frame in frames for key, shade in frame.shades.items()}
        marks = frames[-1].marks

        def cell_now(cell: Cell) -> Cell:
            return replace(
                cell,
                text=texts.get(cell.key, cell.text),
                shade=None if cell.shade is None else shades.get(cell.key, cell.shade),
                mark=f"{cell.mark} {marks.get(cell.key, '')}".strip(),
            )

        def panel_now(first: Panel) -> Panel:
            panel = panels.get(first.key, first).with_cells(cell_now)
            return replace(panel, least=self.sizes[first.key] if steady else (0.0, 0.0))

        return self.scene.mapped(panel_now)


@dataclass(frozen=True)
class Page:
    """One tab of a view, or with a `label` one of a tab's parts. It is built when opened.

    A page that depends on the cut-off can `retell` itself, cheaply, for the result at another.
    `alias` is another name that `page=` takes for it.
    """

    tab: str
    build: Callable[[], Story]
    label: str = ""
    retell: Callable[[Any], Story] | None = None
    alias: str = ""
