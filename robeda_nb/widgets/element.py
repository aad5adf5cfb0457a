"""HTML that brings its own script, and so works in a notebook with no kernel."""

import hashlib
from functools import cache

from robeda_nb.base.result import without_maths
from robeda_nb.widgets.assets import asset, linked


def element_html(entry: str, asleep: str, attributes: str = "") -> str:
    """A custom element that the module `entry` defines.

    Where scripts are stripped, as in a notebook that is not trusted, only `asleep` is left.
    """
    tag, code = _definition(entry)
    return (
        f"<style>{asset('theme.css')}{asset('ask.css')}</style>"
        f'<{tag} class="rb-ask"{attributes}>{without_maths(asleep)}</{tag}>'
        f'<script type="module">{code}</script>'
    )


@cache
def _definition(entry: str) -> tuple[str, str]:
    """A tag and the script that defines it. One page may hold elements from two releases."""
    define = linked(entry)
    tag = f"rb-ask-{hashlib.sha256(define.encode()).hexdigest()[:8]}"
    return tag, f'{asset("link.js")}\nif (!customElements.get("{tag}")) ({define})("{tag}");'
