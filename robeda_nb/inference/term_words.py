"""Sentences on which factors matter, and which levels are highest and lowest."""

import numpy as np
import pandas as pd

from robeda_nb.base.text import counted, listing, number, p_phrase, trimmed
from robeda_nb.inference.analysis import CLEAR, NONE, SOME, STRENGTHS
from robeda_nb.inference.model import CURVATURE, Axes
from robeda_nb.inference.phrases import Phrases, decimals_of, exactly

MOST_DESCRIBED = 4
MOST_SEARCHED = 400  # cells of a two-factor table, for an example of its interaction
ROOM = 700  # characters: once so many are used, the remaining terms are only named
MOST_COMPARED = 16  # with more means than this, their letters say which differ


def term_sentences(say: Phrases) -> list[str]:
    analysis, values = say.analysis, say.analysis.model.design.values
    if analysis.is_constant:
        kept = np.delete(values, analysis.aside)
        other = " other" if analysis.aside else ""
        return [f"Every{other} value{say.of_response} is {exactly(kept[0])}: nothing varies."]
    if not analysis.tests:
        return [
            "Nothing can be tested: the model uses up every value, and none is left over to "
            "measure the noise. Repeat some runs, or leave out the highest interactions."
        ]
    blocks = [term for term in say.leading_terms if len(term) == 1 and say.is_of_blocks(term)]
    leading = [term for term in say.leading_terms if term not in blocks]
    sentences, others = list[str](), []
    room = ROOM // 2 if analysis.better else ROOM  # the wrong scale deserves less
    for term in leading:
        is_slight = analysis.verdicts[term] != CLEAR and len(term) > 2 and say.is_interaction(term)
        if is_slight or len(sentences) == MOST_DESCRIBED or sum(map(len, sentences)) >= room:
            others.append(term)
        else:
            sentences.append(_finding(say, term))
    for verdict in (CLEAR, SOME):
        if rest := [term for term in others if analysis.verdicts[term] == verdict]:
            also = "also " if sentences else ""
            sentences.append(f"There is {also}{STRENGTHS[verdict]} for {say.terms(rest)}.")
    if any(analysis.verdicts[term] != CLEAR for term in leading):
        sentences[-1] += (
            f" With {len(analysis.tests):,} terms tested, chance alone can give some evidence, "
            "so treat that as a lead to confirm."
        )
    sentences += _no_evidence(say)
    sentences += [_blocks_differ(say, term) for term in blocks]
    if untested := [term for term in analysis.model.terms if term not in analysis.tests]:
        sentences.append(
            f"The design leaves nothing against which to test {say.terms(untested, 'or')}."
        )
    return sentences


def _finding(say: Phrases, term: Axes) -> str:
    analysis = say.analysis
    is_clear = analysis.verdicts[term] == CLEAR
    evidence = f"There is {STRENGTHS[analysis.verdicts[term]]} that"
    p, names = p_phrase(analysis.tests[term].p), say.factors(term)
    if term == CURVATURE:
        claim = f"{say.response} does not follow a straight line between the low and high settings"
    elif say.is_interaction(term):
        claim = (
            f"the effect of {names[0]} on {say.response} depends on {listing(names[1:], most=12)}"
        )
    else:
        claim = f"{say.response} depends on {say.term(term)}"
    sentences = [f"{evidence} {claim} ({p})."]
    if is_clear and say.is_interaction(term):
        sentences += _pattern(say, term)
    if is_clear or not say.is_interaction(term):
        sentences.append(means_sentence(say, term))
    if aliases := _near_aliases(say, term):
        sentences.append(f"This design cannot tell that effect from {listing(aliases, 'or', 3)}.")
    return " ".join(sentences)


def _blocks_differ(say: Phrases, term: Axes) -> str:
    """Nobody asked which block is best, so their means are left to the plots."""
    analysis = say.analysis
    strength, p = STRENGTHS[analysis.verdicts[term]], p_phrase(analysis.tests[term].p)
    return (
        f"There is {strength} that the blocks ({say.term(term)}) differ ({p}). "
        "The comparisons allow for that."
    )


def _pattern(say: Phrases, term: Axes) -> list[str]:
    """What an interaction amounts to: its largest reversal, and any level that leads throughout."""
    means = say.analysis.means(term)
    cells, sentences = pd.Series(means.estimate, means.index), []
    if not np.isfinite(means.estimate).all():
        return []
    if len(term) == 2 and len(cells) <= MOST_SEARCHED:
        sentences += _example(say, term, cells.unstack(), decimals_of(means))
    leaders = []
    for place, axis in enumerate(term):
        tops = cells.unstack(place).dropna().idxmax(axis=1)
        if say.analysis.verdicts.get((axis,)) == CLEAR and len(tops) > 1 and tops.nunique() == 1:
            leaders.append(say.level(axis, tops.iloc[0]))
    if leaders:
        verb = "has" if len(leaders) == 1 else "each have"
        sentences.append(f"In these data, {listing(leaders)} {verb} the top mean throughout.")
    return sentences


def _example(say: Phrases, term: Axes, table: pd.DataFrame, decimals: int | None) -> list[str]:
    """The two levels of the first factor whose difference changes most with the second."""
    values = table.to_numpy()
    gaps = values[:, None] - values
    changes = np.nan_to_num(gaps[..., None] - gaps[..., None, :])
    if changes.max() <= 0:
        return []
    first, second, here, there = np.unravel_index(changes.argmax(), changes.shape)
    if gaps[first, second, here] < -gaps[first, second, there]:  # lead with the larger gap
        first, second, here, there = second, first, there, here
    wide, narrow = gaps[first, second, [here, there]]
    upper, lower = (say.level(term[0], table.index[i]) for i in (first, second))
    at, elsewhere = (say.level(term[1], table.columns[j]) for j in (here, there))
    return [
        f"For example, {upper} is {number(wide, decimals)} above {lower} at {at}, but "
        f"{number(abs(narrow), decimals)} {'above' if narrow >= 0 else 'below'} at {elsewhere}."
    ]


def _near_aliases(say: Phrases, term: Axes) -> list[str]:
    """The aliases that have at most one more factor: longer ones are seldom the cause."""
    names = [name.removeprefix("-") for name in say.analysis.model.aliases.get(term, [])]
    return [name for name in names if name.count(":") <= len(term)]


def means_sentence(say: Phrases, term: Axes) -> str:
    """The highest and the lowest of a term's means, and how sure that is."""
    means = say.analysis.means(term)
    decimals, top, bottom = decimals_of(means), means.order[0], means.order[-1]

    def mean(place: int) -> str:
        return number(means.estimate[place], decimals)

    high, low = say.cell(term, top), say.cell(term, bottom)
    if len(means.index) == 2:
        text = f"The mean is {mean(top)} for {high} and {mean(bottom)} for {low}"
        least, most = means.least[top, bottom], -means.least[bottom, top]
        if say.analysis.scale.power != 1 or decimals is None:
            return f"{text}."
        ends = f"{number(least, decimals)} to {number(most, decimals)}"
        return f"{text}; the {say.confidence} interval for the difference is {ends}."
    interval = ""
    if decimals is not None:
        ends = f"{number(means.low[top], decimals)} to {number(means.high[top], decimals)}"
        interval = f"; {say.confidence} interval {ends}"
    extremes = f"highest for {high} ({mean(top)}{interval}) and lowest for {low} ({mean(bottom)})"
    subject = "Of their combinations, the mean is" if say.is_interaction(term) else "The mean is"
    if len(means.index) > MOST_COMPARED:
        return f"{subject} {extremes}."
    return f"{subject} {extremes}. {_rivals(say, term)}"


def _rivals(say: Phrases, term: Axes) -> str:
    means = say.analysis.means(term)
    top, *others = means.order
    bottom, differ = others[-1], means.differ
    if not differ.any():
        return "No single pair of them is shown to differ."

    def standing(place: int, side: str) -> str:
        close = [other for other in means.order if other != place and not differ[place, other]]
        if not close:
            return f"is clearly {side} all the others"
        if len(close) > 3 or (len(term) > 1 and len(close) > 2):
            return f"is not shown to differ from {len(close)} of the other {len(others)}"
        return f"is not shown to differ from {say.any_of(term, close)}"

    if all(differ[top, others]) and all(differ[bottom, [top, *others[:-1]]]):
        return "Each of those differs clearly from all the others."
    return f"The highest {standing(top, 'above')}; the lowest {standing(bottom, 'below')}."


def _no_evidence(say: Phrases) -> list[str]:
    """The terms that are not shown to matter, with how much a main effect still could."""
    analysis = say.analysis
    verdicts, tests = analysis.verdicts, analysis.tests
    idle = [term for term in verdicts if verdicts[term] == NONE and not analysis.is_overruled(term)]
    sentences = []
    if CURVATURE in idle:
        idle.remove(CURVATURE)
        p = p_phrase(tests[CURVATURE].p)
        means = means_sentence(say, CURVATURE)
        sentences.append(f"There is no evidence of curvature ({p}). {means}")
    return [_idle_terms(say, idle), *sentences] if idle else sentences


def _idle_terms(say: Phrases, idle: list[Axes]) -> str:
    analysis = say.analysis
    verdicts, tests = analysis.verdicts, analysis.tests
    interactions = [term for term in idle if say.is_interaction(term)]
    named = idle if len(interactions) < 2 else [term for term in idle if term not in interactions]
    items = [f"{say.term(term)} ({p_phrase(tests[term].p)})" for term in named[:MOST_DESCRIBED]]
    if len(named) > MOST_DESCRIBED:
        items.append(counted(len(named) - MOST_DESCRIBED, "more term"))
    if len(interactions) > 1:
        other = any(say.is_interaction(term) and term not in idle for term in verdicts)
        is_every = set(analysis.model.design.terms) - set(tests) <= {
            analysis.model.design.lines[-1].axes
        }
        items.append(
            f"any {'other ' if other else ''}interaction{'' if is_every else ' that can be tested'}"
        )
    text = f"There is no evidence that {say.response} depends on {listing(items, 'or')}."
    mains = [term for term in named[:MOST_DESCRIBED] if len(term) == 1]
    if not mains or analysis.scale.power != 1 or analysis.fit.is_exact:
        return f"{text} That does not rule out a difference too small for these data to show."
    bounds = [f"{_bound(say, term)} for {say.term(term)}" for term in mains]
    return f"{text} That does not rule out differences of up to {listing(bounds)}."


def _bound(say: Phrases, term: Axes) -> str:
    """The largest difference that the intervals allow, rounded up."""
    bound = float(-say.analysis.means(term).least.min())
    unit = 10.0 ** (np.floor(np.log10(bound)) - 1) if bound > 0 else 1.0
    return trimmed(float(np.ceil(bound / unit) * unit))
