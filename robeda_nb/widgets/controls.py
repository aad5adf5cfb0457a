"""ipywidgets controls in the house style."""

from collections.abc import Iterable
from typing import Any

import ipywidgets

_STYLE = {"description_width": "initial"}


def slider(label: str, value: float, low: float, high: float, step: float) -> Any:
    """A slider whose range stretches to hold its starting value."""
    whole = all(isinstance(each, int) for each in (value, low, high, step))
    return (ipywidgets.IntSlider if whole else ipywidgets.FloatSlider)(
        value=value,
        min=min(low, value),
        max=max(high, value),
        step=step,
        description=label,
        style=_STYLE,
        layout={"width": "290px"},
    )


def choice(label: str, options: Iterable[Any], value: Any) -> Any:
    return ipywidgets.Dropdown(
        options=list(options),
        value=value,
        description=label,
        style=_STYLE,
        layout={"width": "auto", "max_width": "340px"},
    )


def number_box(label: str, value: float) -> Any:
    layout = {"width": "150px"}
    return ipywidgets.FloatText(value=value, description=label, style=_STYLE, layout=layout)


def switch(label: str, value: bool = False) -> Any:
    return ipywidgets.Checkbox(value, description=label, indent=False, layout={"width": "auto"})


def button(label: str, primary: bool = False) -> Any:
    style = "primary" if primary else ""
    return ipywidgets.Button(description=label, button_style=style, layout={"width": "auto"})


def text_box(label: str, width: str = "190px") -> Any:
    """A box that reports when Enter is pressed or it is left."""
    return ipywidgets.Text(
        description=label, continuous_update=False, style=_STYLE, layout={"width": width}
    )
