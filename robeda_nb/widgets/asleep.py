"""What a saved notebook shows in place of a widget, once the widget's kernel has gone.

JupyterLab would show only an error. So a second output follows the widget's, and its style sheet
keeps it hidden for as long as the widget is alive. Where that sheet is stripped, as in a notebook
that is not trusted, the widget is not tried either: its own picture is shown, with just the note.
"""

from html import escape
from typing import Any

from IPython.display import display

from robeda_nb.widgets.assets import asset


def bundle_of(widget: Any) -> dict[str, Any]:
    """What tells a front end to show a widget. ipywidgets 7 has no method that gives it."""
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    return {"application/vnd.jupyter.widget-view+json": view}


def display_with_stand_in(bundle: dict[str, Any], note: str, description: str = "") -> None:
    image = ""
    if "image/png" in bundle:
        source = f"data:image/png;base64,{bundle['image/png']}"
        image = f'<img style="display:none" alt="{escape(description)}" src="{source}">'
    markup = f'<div class="rb-asleep">{image}<p><b>{escape(note)}</b></p></div>'
    display(bundle, raw=True)
    display(
        {"text/html": f"<style>{asset('asleep.css')}</style>{markup}", "text/plain": ""}, raw=True
    )
