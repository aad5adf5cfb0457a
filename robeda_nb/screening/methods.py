"""The rules that say which effects are active."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial

import numpy as np

from robeda_nb.base.arrays import Bools, Floats
from robeda_nb.base.errors import InputError, check_choice, check_count, check_number, check_switch
from robeda_nb.outliers.flags import Rule, ranked
from robeda_nb.outliers.half_normal import run_above
from robeda_nb.screening import scales
from robeda_nb.screening.box_meyer import posteriors

METHODS = {
    "juan-pena": "Juan and Peña's method",
    "lenth": "Lenth's method",
    "dong": "Dong's method",
    "daniel": "Daniel's method",
    "zahn": "Zahn's method",
    "weighted-zahn": "Zahn's weighted method",
    "half-normal": "the half-normal rule",
    "box-meyer": "Box and Meyer's method",
}
_SIMULATED: dict[str, Callable[[Floats], Floats]] = {
    "lenth": scales.pse,
    "daniel": scales.daniel,
    "zahn": scales.zahn,
    "weighted-zahn": partial(scales.zahn, weighted=True),
}
NULL_EFFECTS = 600_000  # simulated for each table of critical values


@dataclass(frozen=True)
class Options:
    """The arguments of `screen`."""

    method: str = "juan-pena"
    w: float = 3.5
    beta: float = 0.05
    scale: str = "imad0"
    critical: str = "t"
    simultaneous: bool = False
    alpha: float = 0.2
    k: float = 10.0
    cutoff: float = 1.5
    seed: int = 1

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        check_number("w", self.w, 2, ends=False)
        check_number("beta", self.beta, 0, 1, ends=False)
        check_choice("scale", self.scale, scales.scale_functions(self.w))
        check_choice("critical", self.critical, ["t", "simulated"])
        check_number("alpha", self.alpha, 0, 1, ends=False)
        check_number("k", self.k, 1, 1e6, ends=False)
        check_number("cutoff", self.cutoff, 0, ends=False)
        check_switch("simultaneous", self.simultaneous)
        check_count("seed", self.seed, 0)
        if self.scale != "imad0" and self.method != "juan-pena":
            raise InputError(f'method="{self.method}" has its own scale. Leave scale out.')


@dataclass(frozen=True)
class Verdict:
    """A method's scale, its margins by name, its extra columns, and which effects it chose."""

    scale: float
    active: Bools
    margins: Mapping[str, float] = field(default_factory=dict)
    columns: Mapping[str, Floats] = field(default_factory=dict)


def judge(effects: Floats, options: Options) -> Verdict:
    """Apply a method. Where its scale is zero there is no noise estimate, and nothing is active."""
    from scipy.special import ndtri, stdtrit

    method, count, sizes = options.method, len(effects), np.abs(effects)
    column, nothing = effects[:, None], np.zeros(count, dtype=bool)
    each = (1 + (1 - options.beta) ** (1 / count)) / 2  # a level that holds for all at once
    if method == "box-meyer":
        posterior = posteriors(effects, options.alpha, options.k)
        inert = np.sqrt(np.average(np.square(effects), weights=1 - posterior + 1e-300))
        scale = float(inert) * bool(np.median(sizes))
        return Verdict(scale, (posterior > 0.5) & bool(scale), {}, {"posterior": posterior})
    if method == "half-normal":
        work = Rule(cutoff=options.cutoff).work(column, count, 0.0)
        order, ratios = ranked(work)
        scale = float(work.scale[0]) * bool(np.median(sizes))
        nothing[order[: run_above(ratios, options.cutoff)[0] * bool(scale), 0]] = True
        return Verdict(scale, nothing)

    estimators = {**_SIMULATED, "dong": scales.dong}
    estimator = estimators.get(method) or scales.scale_functions(options.w)[options.scale]
    scale = float(estimator(column)[0]) * bool(np.median(sizes))
    if not scale:
        return Verdict(0.0, nothing)
    if method == "lenth":
        return _lenth(sizes, scale, each, options)
    if method == "juan-pena":
        critical = ndtri(each)
    elif method == "dong":
        critical = stdtrit(scales.dong_count(column)[0], each)
    else:
        critical = np.quantile(_null_ratios(method, count, options.seed)[1], 1 - options.beta)
    margin = float(critical) * scale
    return Verdict(scale, sizes >= margin, {"margin": margin}, {"ratio": effects / scale})


def _lenth(sizes: Floats, scale: float, each: float, options: Options) -> Verdict:
    from scipy.special import stdtr, stdtrit

    count, ratios = len(sizes), sizes / scale
    if options.critical == "t":
        me, sme = stdtrit(count / 3, [1 - options.beta / 2, each]) * scale
        p = 2 * stdtr(count / 3, -ratios)
        p_all = 1 - (1 - p) ** count
    else:
        nulls = _null_ratios("lenth", count, options.seed)
        me, sme = (np.quantile(null, 1 - options.beta) * scale for null in nulls)
        p, p_all = ((len(n) + 1 - np.searchsorted(n, ratios)) / (len(n) + 1) for n in nulls)
    margin = float(sme if options.simultaneous else me)
    margins = {"margin": margin, "ME": float(me), "SME": float(sme)}
    return Verdict(
        scale, sizes > margin, margins, {"ratio": ratios, "p": p, "p simultaneous": p_all}
    )


@lru_cache(maxsize=8)
def _null_ratios(method: str, count: int, seed: int) -> tuple[Floats, Floats]:
    """Sorted sizes over the scale when nothing is active: of every effect, and of the largest."""
    draws = np.random.default_rng(seed).standard_normal((count, max(NULL_EFFECTS // count, 2000)))
    ratios = np.abs(draws) / _SIMULATED[method](draws)
    return np.sort(ratios, axis=None), np.sort(ratios.max(axis=0))
