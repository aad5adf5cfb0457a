"""ipywidgets controls in the house style."""

import math
from collections.abc import Iterable
from typing import Any

import ipywidgets
import traitlets

_STYLE = {"description_width": "initial"}


class _SteadySlider(ipywidgets.FloatSlider):
    """On first showing a slider, the browser snaps it to a notch and reports that as a move.

    Left alone, that would quietly change the analysis that the user asked for.
    """

    def __init__(self, value: float, **options: Any) -> None:
        self._start = value
        super().__init__(value=value, **options)

    @traitlets.validate("value")
    def _validate_value(self, proposal: Any) -> float:
        value = super()._validate_value(proposal)
        return self._start if abs(value - self._start) < 0.51 * self.step else round(value, 9)


def slider(label: str, value: float, low: float, high: float, step: float) -> Any:
    """A slider whose range and notches adapt to hold its starting value."""
    whole = all(isinstance(each, int) for each in (value, low, high, step))
    low, high = min(low, value), max(high, value)
    on_a_notch = abs(math.remainder(value - low, step)) < 1e-9
    return (ipywidgets.IntSlider if whole else _SteadySlider)(
        min=low,
        max=high,
        step=step if on_a_notch else 1 if whole else 0.001,
        description=label,
        readout_format="d" if whole else ".2f" if on_a_notch else ".3f",
        style=_STYLE,
        layout={"width": "290px"},
        value=value,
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
