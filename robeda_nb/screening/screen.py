"""Screening: which of a set of effects are more than noise?"""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.errors import InputError, check_choice
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.result import Result, Summary
from robeda_nb.base.text import cell_name, listing, number, share_of
from robeda_nb.screening import scales
from robeda_nb.screening.effects import high_in_words
from robeda_nb.screening.methods import Verdict, false_alarms, judge
from robeda_nb.screening.options import METHOD_NAMES, METHODS, PURE_ERROR, Options
from robeda_nb.screening.pure_error import curvature_in_words, pure_error_in_words
from robeda_nb.tables.numbers import as_sample


@dataclass(frozen=True, eq=False, repr=False)
class Screening(Result):
    """The `active` effects, the `scale` of the noise, and a `table` of every effect."""

    _effects: pd.Series
    options: Options
    verdict: Verdict
    _about: Mapping[str, Any]  # the `attrs` of the effects, which pandas may not always carry

    @property
    def effects(self) -> pd.Series:
        effects = self._effects.copy()
        effects.attrs = deepcopy(dict(self._about))
        return effects

    @property
    def high(self) -> dict[str, Any]:
        """By factor, its high level. It is empty unless the effects came from `rb.effects`."""
        return dict(self._about.get("high", {}))

    @property
    def aliases(self) -> dict[str, list[str]]:
        """For each effect that has any, the other terms that it also measures."""
        return deepcopy(self._about.get("aliases", {}))

    @property
    def method(self) -> str:
        return self.options.method

    @property
    def active(self) -> list[Any]:
        """The labels of the active effects, in the order given."""
        return self.effects.index[self.verdict.active].tolist()

    @property
    def scale(self) -> float:
        """The estimated standard deviation of an effect that is only noise; 0 if there is none."""
        return self.verdict.scale

    @property
    def margin(self) -> float | None:
        """The size from which an effect is active, if the method has one."""
        return self.verdict.margins.get("margin")

    @property
    def me(self) -> float | None:
        """Lenth's margin of error."""
        return self.verdict.margins.get("ME")

    @property
    def sme(self) -> float | None:
        """Lenth's simultaneous margin of error."""
        return self.verdict.margins.get("SME")

    @property
    def a_w(self) -> float:
        """What IMAD0 is divided by to estimate a standard deviation."""
        return scales.limiting_imad0(self.options.w)

    @property
    def passes(self) -> pd.DataFrame:
        """IMAD0 pass by pass: how many effects were kept, their median size, and the new fence."""
        sizes, w = scales.sorted_sizes(self.effects.to_numpy()[:, None]), self.options.w
        rows = [(n[0], size[0], w * size[0]) for n, size in scales.imad0_passes(sizes, w)]
        index = pd.RangeIndex(1, len(rows) + 1, name="pass")
        return pd.DataFrame(rows, index, ["kept", "median", "fence"])

    @property
    def table(self) -> pd.DataFrame:
        """Each effect with the method's working and verdict."""
        values, verdict = self.effects.to_numpy(), self.verdict
        columns: dict[str, Any] = {"effect": values, **verdict.columns, "active": verdict.active}
        if "ratio" in columns:
            columns["ratio"] = np.copysign(columns["ratio"], values)
        if aliases := self.aliases:
            columns["aliases"] = [listing(aliases.get(t, []), most=3) for t in self.effects.index]
        return pd.DataFrame(columns, self.effects.index)

    @property
    @shows_progress
    def verdicts(self) -> pd.DataFrame:
        """Every method's verdict on every effect."""
        columns = {method: self.by(method).verdict.active for method in METHODS}
        return pd.DataFrame({"effect": self.effects.to_numpy(), **columns}, self.effects.index)

    @shows_progress
    def by(self, method: str, **changes: Any) -> "Screening":
        """The same effects judged by another method, or with other options."""
        for name in changes:
            check_choice("An option", name, vars(self.options))
        scale = self.options.scale if method == "juan-pena" else "imad0"
        options = replace(self.options, **{"method": method, "scale": scale, **changes})
        return _screened(self._effects, options, self._about)

    @property
    def pure_error(self) -> dict[str, float] | None:
        """With repeated runs: an effect's standard error `se`, and its `df`."""
        return deepcopy(self._about.get("pure_error"))

    @property
    def curvature(self) -> dict[str, float] | None:
        """With centre points: their mean less the corners' (`effect`), and its `se` and `p`."""
        return deepcopy(self._about.get("curvature"))

    @shows_progress
    def false_alarm_rate(self) -> float:
        """How often these settings call something active in pure noise, by simulation."""
        alarms, experiments = self._false_alarms()
        return alarms / experiments

    def _false_alarms(self) -> tuple[int, int]:
        df = int(self.pure_error["df"]) if self.pure_error else 0
        return false_alarms(self.options, len(self.effects), df)

    def _false_alarm_note(self) -> str:
        (alarms, experiments), options = self._false_alarms(), self.options
        note = (
            f"This method calls something active in {share_of(alarms, experiments)} simulated sets "
            f"of {len(self.effects):,} effects that are pure noise."
        )
        if options.method == "lenth" and not options.simultaneous:
            return f"{note} Its margin is for one effect at a time: simultaneous=True is for all."
        if options.calibrated or abs(alarms / experiments - options.beta) < options.beta / 4:
            return note
        return f"{note} calibrated=True makes that {100 * options.beta:g}%."

    @property
    @shows_progress
    def notes(self) -> tuple[str, ...]:
        notes, attrs = [], self._about
        if self.scale:
            notes.append(self._false_alarm_note())
        elif self.method == PURE_ERROR:
            notes.append("The repeated runs agree exactly, so there is no noise estimate.")
        else:
            others = listing(map(cell_name, self.effects.index[self.effects != 0])) or "none"
            notes.append(
                "Too many effects are zero, so there is no noise estimate, and no effect can be "
                f"called active. Those that are not zero: {others}."
            )
        if "high" in attrs:
            notes.append(f"High is {high_in_words(attrs['high'])}.")
        if self.pure_error:
            notes.append(pure_error_in_words(self.pure_error))
            if self.method != PURE_ERROR:
                against = self.by(PURE_ERROR).finding
                notes[-1] += f' By that (method="{PURE_ERROR}"): {against[0].lower()}{against[1:]}'
        if self.curvature:
            notes.append(curvature_in_words(self.curvature))
        if attrs.get("runs", 0) > len(self.effects) + 1 and self.method != PURE_ERROR:
            notes.append(
                f"The {attrs['runs']} runs have {attrs['runs'] - 1} contrasts, and only "
                f"{len(self.effects)} are here. The noise is judged best from them all."
            )
        return tuple(notes)

    @property
    def finding(self) -> str:
        """The verdict in a sentence."""
        if not self.active:
            return "No effect is active."
        return f"Active: {listing(map(cell_name, self.active), most=12)}."

    def _summary(self) -> Summary:
        margins = {n: m for n, m in self.verdict.margins.items() if n != "margin" or not self.me}
        figures = "".join(f", {name} {number(value)}" for name, value in margins.items())
        title = f"Screening by {METHOD_NAMES[self.method]}: scale {number(self.scale)}{figures}."
        return Summary(f"{title} {self.finding}", {"": self.table}, self.notes)


@shows_progress
def screen(
    effects: Any,
    method: str = "juan-pena",
    *,
    w: float = 3.5,
    beta: float = 0.05,
    scale: str = "imad0",
    critical: str = "t",
    simultaneous: bool = False,
    alpha: float = 0.2,
    k: float = 10,
    cutoff: float = 1.5,
    seed: int = 1,
    calibrated: bool = False,
) -> Screening:
    """Find the active effects of a two-level design.

    Parameters
    ----------
    effects
        From `effects`, or any list, dict or Series of contrasts that have equal variances.
    method
        "juan-pena", "lenth", "dong", "daniel", "zahn", "weighted-zahn", "half-normal" or
        "box-meyer" (active where the posterior is above a half). With replicates or repeated
        centre points, "pure-error" judges the effects by t tests against those.
    w, scale
        Juan and Peña's fence, above 2, and their scale: "imad0", "mad", "mad0", "fourth-spread",
        "residual" or "pse".
    beta
        The nominal chance of calling any effect active when none is. For Lenth's ME it is the
        chance for each effect.
    critical, simultaneous
        Lenth's critical values come from "t" or are "simulated". An effect is active beyond the
        ME, or with `simultaneous` beyond the SME.
    alpha, k
        Box and Meyer's prior chance of being active, and an active effect's relative spread.
    cutoff
        For the half-normal rule.
    seed
        For simulated critical values, which Daniel's and Zahn's methods always use.
    calibrated
        Simulate the method's limit, so that `beta` is the true chance and not a nominal one.
    """
    options = Options(
        method, w, beta, scale, critical, simultaneous, alpha, k, cutoff, seed, calibrated
    )
    if as_sample(effects, "effects").index.nlevels > 1:
        raise InputError("screen takes one list of effects. Get them from runs with rb.effects.")
    series = as_sample(effects, "effects")
    if series.isna().any():
        raise InputError(f"The effect {cell_name(series.isna().idxmax())} is missing. Drop it.")
    if len(series) < 3 or series.index.has_duplicates:
        raise InputError("Screening needs at least 3 effects, each with its own label.")
    series = series.where(series.abs() > 1e-10 * series.abs().max(), 0.0)
    return _screened(series, options, deepcopy(getattr(effects, "attrs", {})))


def _screened(effects: pd.Series, options: Options, about: Mapping[str, Any]) -> Screening:
    if options.method != PURE_ERROR:
        return Screening(effects, options, judge(effects.to_numpy(), options), about)
    if "pure_error" not in about:
        raise InputError(
            f'method="{PURE_ERROR}" needs the effects of a design with replicates or repeated '
            "centre points, as rb.effects gives them. Use another method."
        )
    verdict = judge(effects.to_numpy(), options, **about["pure_error"])
    return Screening(effects, options, verdict, about)
