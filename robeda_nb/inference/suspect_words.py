"""Sentences on whether any value is wrong, and on the scale that may explain those that look it."""

import math
from collections.abc import Mapping

from robeda_nb.base.text import counted, listing, p_phrase
from robeda_nb.inference.analysis import CLEAR, NONE, SOME, verdicts_of
from robeda_nb.inference.doubts import Doubt
from robeda_nb.inference.model import Axes
from robeda_nb.inference.phrases import Phrases, roughly
from robeda_nb.inference.two_level import TwoLevel
from robeda_nb.outliers.suspects import SuspectGroup

MOST_NAMED = 3
MOST_RIVALS = 4


def scale_sentence(say: Phrases) -> list[str]:
    analysis, better = say.analysis, say.analysis.better
    if analysis.scale.power != 1:
        name = analysis.scale.name(say.response)
        return [f"The analysis is of {name}, but means are turned back into the original units."]
    if better is None:
        return []
    text = (
        f"The scale matters: the model fits {better.scale.name(say.response)} clearly better than "
        f"it fits {say.response} itself, so analyse that instead (power {better.scale.power:g})."
    )
    changes = _changes(say, analysis.verdicts, better.verdicts)
    outcome = f"On that scale {changes}" if changes else "The verdicts are the same there"
    return [f"{text} {outcome}. What follows is on the original scale."]


def suspect_sentences(say: Phrases) -> list[str]:
    """Those that are suspect on any scale, those that the better scale explains, and what hangs."""
    analysis = say.analysis
    staying, vanishing = list(analysis.search.groups), []
    if not staying:
        return []
    if analysis.better:
        there = {each.position for each in analysis.better.search.suspects}
        vanishing = [g for g in staying if not there & {each.position for each in g.members}]
        staying = [group for group in staying if group not in vanishing]
    doubts = [d for d in analysis.doubts if any(_holds(group, d) for group in staying)]
    staying = [group for group in staying if not any(_holds(group, d) for d in doubts)]
    sentences = [_group(say, group, i == 0) for i, group in enumerate(staying[:MOST_NAMED])]
    if more := sum(group.wrong for group in staying[MOST_NAMED:]):
        sentences.append(
            f"{counted(more, 'more value looks', 'more values look')} wrong: see the table of "
            "suspects. So many may mean that the noise has long tails."
        )
    sentences += [_doubt(say, doubt) for doubt in doubts[:2]]
    if rest := sum(len(doubt.positions) for doubt in doubts[2:]):
        sentences[-1] += f" The table of suspects has {rest:,} more like these."
    if analysis.better and vanishing:
        members = [each.position for group in vanishing for each in group.members]
        rivals = [position for position in members if position not in analysis.aside]
        members = [position for position in members if position in analysis.aside]
        first = f"{'One' if len(members) > 1 else 'It'} is {say.observation(members[0])}"
        if len(members) == len(rivals) == 1:
            first += f", or else {say.value(rivals[0])}"
        sentences.append(
            f"{counted(len(members), 'value stands', 'values stand')} out on this scale but not on "
            f"the better one, and so may well be right. {first}."
        )
    return [*sentences, _what_hangs(say, any(len(group.members) > 1 for group in staying))]


def _holds(group: SuspectGroup, doubt: Doubt) -> bool:
    return any(each.position in doubt.positions for each in group.members)


def _doubt(say: Phrases, doubt: Doubt) -> str:
    count, where = len(doubt.positions), say.levels(doubt.positions[0], doubt.axes)
    placed = (f"{say.value(i)} ({say.place(i)})".removesuffix(" ()") for i in doubt.positions)
    values = listing(placed, most=MOST_RIVALS)
    if doubt.agree:
        return (
            f"All {count} values{say.of_response} at {where} are out of line: {values}. As they "
            "share a cell, the model may be at fault, by leaving out an interaction or a unit."
        )
    verb = "stands" if count == 1 else "stand"
    return (
        f"{counted(count, 'value')}{say.of_response} at {where} {verb} out: {values}. But the "
        "values there may just be more spread out than the rest. The data cannot tell which are "
        "wrong, if any, so check them all."
    )


def _group(say: Phrases, group: SuspectGroup, is_first: bool) -> str:
    likelier = [each for each in group.members if each.position in say.analysis.aside]
    members = [*likelier, *(each for each in group.members if each not in likelier)]
    first, p = members[0], p_phrase(members[0].p)
    opening = f"{'A' if is_first else 'Another'} value{say.of_response} looks wrong"
    if len(members) == 1:
        return (
            f"{opening}, so check it: {say.observation(first.position)}. The other values lead one "
            f"to expect {say.expected(first.expected)} there ({p})."
        )
    named = [say.observation(each.position) for each in members[:MOST_RIVALS]]
    if len(members) > MOST_RIVALS:
        named.append(f"{len(members) - MOST_RIVALS:,} more")
    if group.wrong > 1:
        return (
            f"Of these {len(members)} values{say.of_response}, {group.wrong} look wrong ({p}), but "
            f"the data cannot tell which, so check them all: {'; '.join(named)}."
        )
    return (
        f"{opening} ({p}), but the data cannot tell which it is: {', or '.join(named)}. If it is "
        f"the first, that should be {say.expected(first.expected)}."
    )


def _what_hangs(say: Phrases, has_rivals: bool) -> str:
    analysis, alpha = say.analysis, say.analysis.choices.alpha
    count = sum(group.wrong for group in analysis.search.groups)
    which, them = ("the suspect value", "it") if count == 1 else ("the suspect values", "them")
    cleared = verdicts_of(analysis.cleared_tests, alpha)
    whole = verdicts_of(analysis.whole.tests, alpha)
    if not analysis.choices.set_aside:
        text, other = f"What follows leaves {which} in", f"with {them} set aside"
        changes = _changes(say, whole, cleared)
    else:
        text, other = f"What follows sets {which} aside", f"with {them} left in"
        changes = _changes(say, cleared, whole)
    if changes:
        text += f", and that matters: {other}, {changes}."
    else:
        text += ", though no verdict hangs on that."
    if analysis.doubts and analysis.choices.set_aside:
        text += " The verdicts and intervals allow for any that may be right after all."
    elif has_rivals and analysis.choices.set_aside:
        text += " Each verdict is the weakest that any choice of the wrong value gives."
        wrong = listing(map(say.value, analysis.aside), most=4)
        if len(analysis.credible_fits) > 1:
            text += " The intervals allow for the choice too."
        else:
            text += f" The means take the fault to be in {wrong}, as the further out of line."
        if gained := _changes(say, cleared, verdicts_of(analysis.fit.tests, alpha)):
            text += f" If the fault is in {wrong}, {gained}."
    return text


def _changes(say: Phrases, before: Mapping[Axes, str], after: Mapping[Axes, str]) -> str:
    """Such as 'the evidence for A would be lost', or nothing if no verdict differs."""
    phrases = []
    for verdict, outcome in ((CLEAR, "clear"), (SOME, "less than clear"), (NONE, "lost")):
        terms = [term for term in after if after[term] == verdict != before.get(term)]
        if verdict == SOME and any(before.get(term) == NONE for term in terms):
            phrases.append(f"there would be some evidence for {say.terms(terms)}")
        elif terms:
            phrases.append(f"the evidence for {say.terms(terms)} would be {outcome}")
    return ", and ".join(phrases)


def far_runs_sentence(say: Phrases) -> list[str]:
    far = say.analysis.far_runs
    if not far:
        return []
    return [
        f"Caution: check {'; '.join(map(say.observation, far))}, far from all the other values. "
        "This design can confirm only one wrong value, and two would spoil all that follows."
    ]


def reassurance(say: Phrases) -> list[str]:
    """What the search could not have seen."""
    analysis = say.analysis
    search, count = analysis.search, len(analysis.model.design.values)
    if isinstance(analysis.model, TwoLevel) and analysis.model.fills_lost_run:
        return [
            "One run has no response, so it is filled in from the others. With it gone, a wrong "
            "value in another corner run would go unnoticed."
        ]
    if len(search.unchecked) == count:
        return [
            "No value can be checked against the others, because too few are left over once the "
            "model is fitted. A wrong one would go unnoticed."
        ]
    sentences, subject = [], "No value"
    if len(search.unchecked):
        named = "; ".join(map(say.observation, search.unchecked[:3].tolist()))
        such = ", such as" if len(search.unchecked) > 3 else ":"
        sentences.append(
            f"{counted(len(search.unchecked), 'value')} cannot be checked, as no others say what "
            f"to expect there{such} {named}. A wrong one would pass for a real difference."
        )
        subject = "No other value"
    if not (search.groups or analysis.is_constant or analysis.far_runs):
        caveat = ", though only a large error would show"
        if analysis.fit.is_exact:
            caveat = ""
        elif math.isfinite(search.reach) and analysis.scale.power == 1:
            caveat = f", though an error of less than about {roughly(search.reach)} could be missed"
        sentences.append(f"{subject} looks wrong{caveat}.")
    return sentences
