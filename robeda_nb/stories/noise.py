"""Tables of pure noise, one after another, with a tally of each rule's false alarms."""

import numpy as np

from robeda_nb.base.text import counted, listing
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Cell, Panel, Tiles
from robeda_nb.scenes.story import Frame, Story
from robeda_nb.simulation.noise_study import FINDINGS, RECIPE, Accused, NoiseStudy
from robeda_nb.stories.tints import Tints
from robeda_nb.stories.two_way import TwoWay

ONE_BY_ONE, TALLIED, ACROSS = 6, 100, 10
ALARM, QUIET = Cell("\N{BALLOT X}", "alarm"), Cell("\N{MIDDLE DOT}")


def noise_story(study: NoiseStudy) -> Story:
    """The first few tables each get a frame, and then they come ten at a time."""
    total = len(study.designs)
    stops = {*range(1, ONE_BY_ONE + 1), *range(ACROSS, TALLIED + 1, ACROSS), total}
    frames = [_frame(study, count) for count in sorted(stops) if count <= total]
    note = "Each square is one table, and a cross is a false alarm."
    if total > TALLIED:
        note += f" The squares stop at {TALLIED}, and the counts go on."
    return Story(row(*frames[0].panels), frames, notes=[note], pace=1.6)


def _frame(study: NoiseStudy, count: int) -> Frame:
    design, exotic = study.designs[count - 1], study.accused[RECIPE][count - 1]
    table = TwoWay(design)
    shading = (table.given - np.median(design.values), Tints(4))
    marks = {
        (i, j): "exotic" if (i, j) in exotic else "fiber"
        for i, j in np.ndindex(*design.shape)
        if {(i, j), (i, None), (None, j)} & set(exotic)
    }
    grid = table.grid("noise", f"Table {count}", table.given, marks, 1, shading, "00.0")
    recipe, findings = (study.accused[rule][:count] for rule in (RECIPE, FINDINGS))
    alarms = {
        "Effect flagged": [any(None in each for each in accused) for accused in recipe],
        "Cell flagged": [any(None not in each for each in accused) for accused in recipe],
        "Strict rule": list(map(bool, findings)),
    }
    panels: list[Panel] = [grid, *(_tally(name, each) for name, each in alarms.items())]
    flagged = listing(map(_name, exotic), most=4) or "nothing"
    caption = f"Nothing is wrong with any of these tables. Here the recipe calls {flagged} exotic."
    if count == len(study.designs):
        effects, cells, suspects = (np.mean(each) for each in alarms.values())
        caption = (
            f"The recipe called a whole row or column exotic in {effects:.0%} of the tables, and a "
            f"single cell in {cells:.0%}. The strict rule, that of the findings, accused a cell "
            f"in {suspects:.0%}."
        )
    return Frame(f"Pure noise: {counted(count, 'table')} so far", caption, panels)


def _name(accused: Accused) -> str:
    down, across = (None if place is None else place + 1 for place in accused)
    if down and across:
        return f"cell ({down}, {across})"
    return f"row {down}" if down else f"column {across}"


def _tally(name: str, alarms: list[bool]) -> Tiles:
    squares = [ALARM if is_alarm else QUIET for is_alarm in alarms[:TALLIED]]
    squares += [Cell()] * (TALLIED - len(squares))
    return Tiles(
        key=name,
        title=f"{name}: {sum(alarms):,}",
        rows=[squares[start : start + ACROSS] for start in range(0, TALLIED, ACROSS)],
        tile=(1.2, 1.2),
        is_lettered=True,
        description="tables with a false alarm",
    )
