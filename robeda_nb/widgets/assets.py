"""The files in `static/`."""

import json
import re
from functools import cache
from importlib.resources import files

_IMPORT = re.compile(r'^import .* from "\./(.+?)";$', re.M)


@cache
def asset(name: str) -> str:
    return (files("robeda_nb.widgets") / "static" / name).read_text(encoding="utf-8")


def script(entry: str) -> str:
    """One module that loads `entry` and all that it imports, and hands on its default export."""
    return f"{asset('link.js')}\nexport default {linked(entry)};\n"


def widget_script(entry: str) -> str:
    """The same for anywidget, but ready at once, with `entry` still loading.

    anywidget allows two seconds. A widget that takes longer is drawn, but never hears from Python.
    """
    return f"""{asset("link.js")}
const loading = link({_sources(entry)});
export default {{
  initialize(context) {{ loading.then((widget) => widget.initialize?.(context)); }},
  render: async (context) => (await loading).render(context),
}};
"""


def linked(entry: str) -> str:
    """The JavaScript for `entry`'s default export. It must follow `link.js`."""
    return f"await link({_sources(entry)})"


@cache
def _sources(entry: str) -> str:
    sources: dict[str, str] = {}

    def gather(name: str) -> None:
        for needed in _IMPORT.findall(asset(name)):
            gather(needed)
        sources.setdefault(name, asset(name))

    gather(entry)
    return in_script(sources)


def in_script(data: object) -> str:
    """JSON that cannot end the script element that holds it."""
    text = json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    return re.sub(r"<(?=/?script|!--)", r"\\u003c", text, flags=re.I)


def stylesheet() -> str:
    return "\n".join(map(asset, ["theme.css", "player.css", "scene.css", "chart.css"]))
