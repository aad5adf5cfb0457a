"""Views of the Monte Carlo studies."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from robeda_nb.base.text import sentence_case
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.layout import column, row
from robeda_nb.scenes.panels import Axis, Chart, Layer, Panel
from robeda_nb.scenes.story import Frame, Page, Story
from robeda_nb.simulation.scale_study import ScaleStudy
from robeda_nb.simulation.study import CutoffStudy
from robeda_nb.stories.two_worlds import has_rounds_to_show, two_worlds_story

_ROLES = ("accent", "exotic", "second", "third")
_NAMES = {"imad0": "IMAD₀", "mad": "MAD", "mad0": "MAD₀", "residual": "s_R", "pse": "PSE"}
_ALPHA = "share of active effects, α"


def _lines(
    key: str, title: str, table: pd.DataFrame, x: str, log: bool = False, height: float = 19
) -> Chart:
    layers = []
    for (name, values), role in zip(table.items(), _ROLES, strict=False):
        layers.append(Layer("line", table.index.to_numpy(), values.to_numpy(), role))
        layers.append(
            Layer("points", table.index.to_numpy(), values.to_numpy(), role, _NAMES.get(name, name))
        )
    rows = 2 if sum(len(str(name)) for name in table) > 40 else 1
    return Chart(
        key=key,
        title=title,
        layers=layers,
        x=Axis(x),
        y=Axis(log=log),
        width=29,
        height=height,
        legend_rows=rows,
    )


def scale_pages(study: ScaleStudy) -> list[Page]:
    def against_alpha(
        heading: str, caption: str, scales: Sequence[str], log: bool = False
    ) -> Story:
        bias = _lines("bias", "Bias", study.bias[scales], _ALPHA)
        title = "Mean squared error (log scale)" if log else "Mean squared error"
        scene = row(bias, _lines("mse", title, study.mse[scales], _ALPHA, log))
        about = f"{study.samples:,} sets of {study.n} effects, k = {study.k:g}, w = {study.w:g}."
        return Story.single(scene, heading, f"{caption} {about}")

    def against_w() -> Story:
        parts = []
        for name, table in (("Bias", study.bias_by_w), ("Mean squared error", study.mse_by_w)):
            halves = {"none active": table.iloc[:, :3], "some active": table.iloc[:, 3:]}
            parts.append(
                row(
                    *(
                        _lines(name + k, f"{name}, {k}", t, "w", height=13)
                        for k, t in halves.items()
                    )
                )
            )
        caption = "A tight fence loses good effects, and a wide one lets active ones in."
        return Story.single(column(*parts), "How wide should the fence be?", caption)

    def limits() -> Story:
        caption = "With endlessly many effects, each scale settles here. The truth is 1."
        return Story.single(row(_lines("limits", "", study.limits, _ALPHA)), "The limits", caption)

    first = ("Four robust scales", "Active effects push every scale above the true noise.")
    third = ("IMAD₀ against s_R", "s_R is the root mean square of the effects inside the fence.")
    fourth = (
        "IMAD₀ against Lenth's PSE",
        "The PSE trims once; IMAD₀ goes on until nothing changes.",
    )
    four = ["imad0", "mad", "mad0", "fourth-spread"]
    return [
        Page("Four scales", partial(against_alpha, *first, four, True), alias="Figure 1"),
        Page("The fence's width", against_w, alias="Figure 2"),
        Page(
            "Against s_R", partial(against_alpha, *third, ["imad0", "residual"]), alias="Figure 3"
        ),
        Page("Against Lenth", partial(against_alpha, *fourth, ["imad0", "pse"]), alias="Figure 4"),
        Page("Limits", limits),
    ]


def cutoff_pages(study: CutoffStudy) -> list[Page]:
    pages = [
        Page("The crossing", partial(_sharpening, study)),
        Page("The curves alone", partial(_curves_alone, study)),
        Page("Share flagged", partial(_shares, study)),
    ]
    if has_rounds_to_show(study.trial):
        pages.append(Page("Two worlds", partial(two_worlds_story, study)))
    return pages


def curves_chart(study: CutoffStudy, top: float | None = None) -> Chart:
    """The two scaled badness curves, with the crossing and its interval."""
    curves, wild = study.curves, study.trial.distribution
    cutoffs, top = curves.index.to_numpy(), top or _ceiling(study)
    layers = [
        Layer("line", cutoffs, values.where(values <= top).to_numpy(), role, name)
        for name, values, role in (
            ("calm (Gaussian)", curves["gaussian"], "accent"),
            (f"wild ({wild})", curves[wild], "exotic"),
        )
    ]
    if study.interval and study.cutoff:
        low, high = study.interval
        height = np.interp(study.cutoff, cutoffs, curves["gaussian"])
        layers.append(Layer("band", [low, high, high, low], [0.95, 0.95, top, top], "third"))
        layers.append(Layer("points", [study.cutoff], [height], "third"))
        label, clear_of_the_curves = f"cut-off {study.cutoff:.2f}", 0.95 + 0.9 * (top - 0.95)
        layers.append(Layer("text", [study.cutoff], [clear_of_the_curves], "third", labels=[label]))
    return Chart(
        key="curves",
        title="Badness, as a multiple of the least",
        layers=layers,
        x=Axis("cut-off", (cutoffs[0], cutoffs[-1])),
        y=Axis(limits=(0.95, top)),
        width=30,
        height=20,
        legend_rows=1,
    )


def _ceiling(study: CutoffStudy) -> float:
    worst = study.curves[["gaussian", study.trial.distribution]].max(axis=1)
    return float(np.nan_to_num(1 + 3 * max(worst.min() - 1, 0.03), nan=2.0))


def _sharpening(study: CutoffStudy) -> Story:
    history, published, top = study.history, study.published, _ceiling(study)
    stable = [(each.samples, each.cutoff, each.interval) for each in history if each.interval]
    span = (0.7 * history[0].samples, 1.4 * study.samples)
    limits = padded(
        [published or np.nan, *(end for *_, ends in stable for end in ends or ())], 0.15
    )

    def panels(each: CutoffStudy) -> list[Panel]:
        seen = np.array(
            [(n, at, *(ends or ())) for n, at, ends in stable if n <= each.samples]
        ).reshape(-1, 4)
        layers = (
            [Layer("line", span, [published] * 2, "second", f"published {published:.3f}")]
            if published
            else []
        )
        layers.append(Layer("segments", np.repeat(seen[:, 0], 2), seen[:, 2:].ravel(), "plain"))
        layers.append(Layer("points", seen[:, 0], seen[:, 1], "third", "ours"))
        settling = Chart(
            key="settling",
            title="The crossing, with its 95% interval",
            layers=layers,
            x=Axis("pairs of samples", span, log=True),
            y=Axis(limits=limits, hidden=not stable),
            height=20,
            legend_rows=1,
        )
        return [curves_chart(each, top), settling]

    frames = []
    for each in history:
        found = next((note for note in each.notes if "stable" in note), "")
        if each.interval:
            low, high = each.interval
            found = f"The curves cross at {each.cutoff:.3f} (95%: {low:.3f} to {high:.3f})."
        caption = f"A low cut-off wastes good data, and a high one lets wild data in. {found}"
        frames.append(
            Frame(f"{sentence_case(each.subject)}: {each.samples:,} pairs", caption, panels(each))
        )
    notes = [note for note in study.notes if "stable" not in note]
    return Story(row(*frames[0].panels), frames, notes=notes, pace=0.9)


def _curves_alone(study: CutoffStudy) -> Story:
    caption = "A low cut-off wastes good data, and a high one lets wild data in."
    if study.interval:
        caption += f" The curves cross at {study.cutoff:.2f}, give or take the green strip."
    top = 2 * _ceiling(study) - 1  # by itself, it has room for more of each curve
    chart = replace(curves_chart(study, top), y=Axis("badness", (0.95, top)), width=52)
    heading = f"{sentence_case(study.subject)}: {study.samples:,} of each kind"
    return Story.single(row(chart), heading, caption, study.notes)


def _shares(study: CutoffStudy) -> Story:
    wild, curves = study.trial.distribution, study.curves
    shares = pd.DataFrame({"Gaussian": curves["gaussian_flagged"], wild: curves[f"{wild}_flagged"]})
    caption = "Gaussian noise has no outliers, so every flag there is a false alarm."
    if flagged := study.flagged:
        caption += (
            f" At the crossing, {flagged['gaussian']:.1%} and {flagged[wild]:.1%} are flagged."
        )
    return Story.single(
        row(_lines("shares", "", shares, "cut-off")), "The share of values flagged", caption
    )
