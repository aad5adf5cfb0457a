"""A story: a scene, and the frames that change it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from robeda_nb.scenes.panels import Cell, Grid, Panel, Stack


@dataclass(frozen=True)
class Question:
    """A number for the student to type before the story goes on.

    `slips` are likely wrong answers with a hint for each; `hints` serve for any other, in turn.
    """

    prompt: str
    answer: float
    tolerance: float
    hints: Sequence[str]
    slips: Sequence[tuple[float, str]] = ()


@dataclass(frozen=True)
class Frame:
    """One moment. `panels` and `texts` last until changed; `marks` are for this frame alone.

    A flight is (from key, to key, text). `track` limits a frame to one of the story's tracks.
    """

    heading: str
    caption: str
    panels: Sequence[Panel] = ()
    texts: Mapping[str, str] = field(default_factory=dict)
    marks: Mapping[str, str] = field(default_factory=dict)
    flights: Sequence[tuple[str, str, str]] = ()
    track: int | None = None
    question: Question | None = None


@dataclass(frozen=True)
class Sum:
    """What pointing at a cell shows: an observation, and the (name, key) of each of its parts."""

    total: str
    parts: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Story:
    """Frames over a scene. It opens on frame `start`, and `still` stands for them all on paper.

    `picks` is "one" or "many" if cells can be chosen, and `pace` is seconds a frame when playing.
    """

    scene: Stack
    frames: Sequence[Frame]
    tracks: Sequence[str] = ()
    sums: Mapping[str, Sum] = field(default_factory=dict)
    notes: Sequence[str] = ()
    picks: str = ""
    start: int = 0
    still: int = -1
    pace: float = 2.2

    @classmethod
    def single(cls, scene: Stack, heading: str, caption: str, notes: Sequence[str] = ()) -> "Story":
        """A story of one frame."""
        return cls(scene, [Frame(heading, caption)], notes=notes)

    def scene_at(self, index: int) -> Stack:
        """The scene as one frame leaves it."""
        frames = self.frames[: index % len(self.frames) + 1]
        panels = {panel.key: panel for panel, _, _ in self.scene.placed()}
        panels |= {panel.key: panel for frame in frames for panel in frame.panels}
        texts = {key: text for frame in frames for key, text in frame.texts.items()}
        marks = frames[-1].marks

        def changed(cell: Cell) -> Cell:
            mark = f"{cell.mark} {marks.get(cell.key, '')}".strip()
            return replace(cell, text=texts.get(cell.key, cell.text), mark=mark)

        for key, panel in panels.items():
            if isinstance(panel, Grid) and (texts or marks):
                panels[key] = replace(panel, rows=[list(map(changed, r)) for r in panel.rows])
        return self.scene.swapped(panels)


@dataclass(frozen=True)
class Page:
    """One tab of a view, or with a `label` one of a tab's parts. It is built when opened."""

    tab: str
    build: Callable[[], Story]
    label: str = ""
