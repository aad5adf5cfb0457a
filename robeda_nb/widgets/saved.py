"""Views and pages that need no kernel and no network."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape

from robeda_nb.exhibits.exhibit import Exhibit, Still
from robeda_nb.exhibits.two_way import GameExhibit
from robeda_nb.scenes.story import Page
from robeda_nb.simulation.game import PLAYER, Round
from robeda_nb.stories.game import round_story, unscored_reveal
from robeda_nb.stories.two_way import place_key
from robeda_nb.widgets.assets import asset, in_script, script, stylesheet
from robeda_nb.widgets.payload import Json, Pieces, control_json, tabs_json

ROUNDS_DEALT = 10
# A saved page keeps one control, the first of these that it shows. Each multiplies its size, so
# all but the cut-off must have been asked for by name.
_KEPT_CONTROLS = ("cutoff", "power", "winsorize", "scale", "suspects")


def embedded(pages: Sequence[Page], opening: int = 0) -> str:
    """Pages that have no controls, as a view for a `document`."""
    return saved_view(Still(None, list(pages)), opening)


def saved_view(
    exhibit: Exhibit, opening: int, without: Sequence[str] = (), is_guided: bool = False
) -> str:
    """A view with all its pages built, for a `document`. `without` names the parts left out."""
    pool, pages = Pieces(is_live=False), exhibit.pages()
    if "tabs" in without:
        pages, opening = [pages[opening]], 0
    names = [name for name in _KEPT_CONTROLS[: None if is_guided else 1] if name not in without]
    state: Json = {
        "tabs": tabs_json(pages),
        "page": opening,
        "picked": list(exhibit.picked),
        "without": list(without),
    }
    if isinstance(exhibit, GameExhibit):
        state["rounds"] = _dealt(exhibit.result, pool)
    else:
        state["stories"] = [pool.add(exhibit.without_python(page)) for page in pages]
        state["variants"] = [_variants(exhibit, page, names, pool) for page in pages]
    data = in_script({**state, "pool": pool.pieces})
    return f'<div class="rb-view rb-saved"><script type="application/json">{data}</script></div>'


def _variants(exhibit: Exhibit, page: Page, names: Sequence[str], pool: Pieces) -> Json | None:
    """A page's one control, and its story at each option."""
    controls = {control.name: control for control in exhibit.controls(page)}
    for name in names:
        if name in controls and (stories := exhibit.at_every_option(page, name)):
            return {
                "control": control_json(controls[name]),
                "stories": list(map(pool.add, stories)),
            }
    return None


def _dealt(game: Round, pool: Pieces) -> list[Json]:
    """The first rounds of a game, each with its truth and the rules' mistakes."""
    rounds = []
    for number in range(1, ROUNDS_DEALT + 1):
        puzzle = Round(game.planting, game.seed, number, rules=game.rules)
        reveal = puzzle.revealed([])
        scores = reveal.played[-1]
        rounds.append(
            {
                "puzzle": pool.add(replace(round_story(puzzle), picks="kept")),
                "reveal": pool.add(unscored_reveal(reveal)),
                "planted": list(map(place_key, puzzle.puzzle[1])),
                "mistakes": {name: sum(scores[name][1:]) for name in scores if name != PLAYER},
            }
        )
    return rounds


def document(title: str, body: str, style: str = "") -> str:
    """A whole page that asks nothing of the network, and on which saved views come alive."""
    policy = (
        "default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
        "script-src 'unsafe-inline' blob:"
    )
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n"
        f"<style>\n{asset('page.css')}\n{stylesheet()}\n{style}</style>\n</head>\n"
        f'<body class="rb-page">\n{body}\n'
        f'<script type="module">\n{script("saved.js")}</script>\n'
        "</body>\n</html>\n"
    )
