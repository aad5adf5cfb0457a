"""What a guessed model takes for granted or leaves out, so that nothing goes unsaid."""

import re
from collections.abc import Collection, Iterator, Sequence

from robeda_nb.base.errors import Choice
from robeda_nb.base.text import listing
from robeda_nb.reading.models.model import Proposal
from robeda_nb.reading.models.terms import MAIN, joined, usual_terms
from robeda_nb.reading.models.units import Unit, between_subjects, is_crossed_block
from robeda_nb.reading.names import BARE_NUMBERING
from robeda_nb.reading.questions import Guess, choice
from robeda_nb.reading.roles import cast as role
from robeda_nb.reading.roles.cast import Cast
from robeda_nb.reading.roles.structure import (
    Variable,
    are_crossed,
    are_regular,
    is_factorial,
    tell_rows_apart,
    without,
)

MOST_OFFERED = 3  # treatments, for each to be offered as the one on whole plots
_PLURALS = {
    role.MEASUREMENT: "other measurements",
    role.POSITION: "positions",
    role.RUN_LABEL: "labels",
    role.CENTRE_MARKER: "markers of the centre points",
}


def left_out(cast: Cast, numeric: Collection[str], is_asked: bool) -> Iterator[str]:
    """A note on the columns that are not in the model. `is_asked` if the user named the factors."""
    for kind, plural in _PLURALS.items():
        if names := cast.guessed(kind):
            note = f"Left out as {plural}: {listing(names, most=20)} (roles=)."
            rivals = [name for name in names if kind == role.MEASUREMENT and name in numeric]
            choices = [choice(f"Analyse {name}", response=name) for name in rivals[:MOST_OFFERED]]
            if is_asked or kind not in (role.MEASUREMENT, role.POSITION):
                yield note
            else:
                yield Guess(note, *(choices if cast.guessed(role.RESPONSE) else []))
    for name in cast.guessed(role.UNUSED):
        note = f'"{name}" is left out. {cast.reason(name)}'
        yield note if is_asked or cast.reason(name) == role.CONSTANT else Guess(note)


def assumptions(model: Proposal) -> Iterator[str]:
    yield from _interactions(model)
    yield from _numbered_repeats(model)
    yield from _occasions(model)
    yield from _nesting(model)
    yield from _subjects_in_groups(model)
    yield from _randomisation(model)
    for unit in model.refused_units[:1]:
        yield Guess(
            f"The units of {_names(unit, ':')} are too uneven to have an error of their own. So "
            "each row is taken as independent, and the evidence for what was applied to whole "
            "units may be overstated. For a sound test, analyse one mean for each unit."
        )


def _names(variables: Sequence[Variable], sign: str = "") -> str:
    names = [each.name for each in variables]
    return sign.join(names) if sign else listing(names)


def _interactions(model: Proposal) -> Iterator[str]:
    terms, design = model.terms, model.design
    if terms.is_fraction:
        yield "The runs are a fraction. Each term stands for its alias set, by the shortest name."
    if terms.confounded:
        yield Guess(
            f"{listing(terms.confounded)} cannot be told from the differences between "
            f"{_names(design.blocks)}, and so cannot be tested."
        )
    if not terms.lost:
        return
    note = f"The runs cannot show every interaction, and the model leaves out {terms.lost}."
    treatments = design.treatments
    culprits = [
        each
        for each in design.guessed(role.TREATMENT)
        if len(treatments) > 2 and is_factorial(without(treatments, each))
    ]
    if len(culprits) == 1 and not is_factorial(treatments):
        name = culprits[0].name
        yield Guess(
            f"{note} That is because {name} is not fully crossed with the rest.",
            design.cast.choice(f"Leave out {name}", {name: role.UNUSED}),
        )
    else:
        yield note if are_regular(treatments) and not design.blocks else Guess(note)


def _numbered_repeats(model: Proposal) -> Iterator[str]:
    """The layout cannot tell a numbered repeat from one more factor."""
    design, cast = model.design, model.design.cast
    if names := cast.guessed(role.REPLICATE):
        yield Guess(
            f"The numbers in {listing(names)} are taken only to count repeats, so that number 1 of "
            "one group has nothing in common with number 1 of another.",
            cast.choice("Each number is a block", dict.fromkeys(names, role.BLOCK)),
            cast.choice("Each number is a treatment", dict.fromkeys(names, role.TREATMENT)),
        )
    treatments = design.treatments
    columns = [*treatments, *design.blocks]
    if len(treatments) < 2 or len(columns) < 3 or not tell_rows_apart(columns):
        return
    numbered = [
        each
        for each in design.guessed(role.TREATMENT)
        if _is_numbered(each) and are_crossed([each], without(columns, each))
    ]
    if not numbered or all(each.size == 2 for each in treatments):
        return
    name = max(numbered, key=lambda each: each.changes).name
    choices = [cast.choice(f"{name} numbers repeats", {name: role.REPLICATE})]
    for block in (each.name for each in design.guessed(role.BLOCK) if each.is_serial):
        both = dict.fromkeys([block, name], role.REPLICATE)
        choices.append(cast.choice(f"So does {block}, afresh in each group", both))
    for each in numbered[:MOST_OFFERED] if not design.blocks else ():
        choices.append(cast.choice(f"{each.name} numbers blocks", {each.name: role.BLOCK}))
    yield Guess(
        f"{name} is taken as a treatment, but the layout cannot tell that from a numbering of "
        "repeats or of blocks.",
        *choices,
    )


def _occasions(model: Proposal) -> Iterator[str]:
    """Days and operators are blocks in one experiment, and treatments in the next."""
    design, cast = model.design, model.design.cast
    has_interactions = model.terms.text != usual_terms(model.chains, MAIN)
    if model.units or design.blocks or not has_interactions:
        return
    for each in (each for each in design.guessed(role.TREATMENT) if each.is_named("occasion")):
        choices = [cast.choice(f"{each.name} is a block", {each.name: role.BLOCK})]
        for outer in design.treatments[: design.treatments.index(each)][-1:]:
            if each.is_serial and not tell_rows_apart(design.treatments):
                label = f"Each {outer.name} has its own {each.name}"
                choices.append(cast.choice(label, {each.name: role.NESTED}))
        yield Guess(f"{each.name} is taken as a treatment, which may interact.", *choices)


def _nesting(model: Proposal) -> Iterator[str]:
    design, cast = model.design, model.design.cast
    for *outer, inner in (chain for chain in model.chains if len(chain) > 1):
        if inner in design.guessed(role.TREATMENT) and not tell_rows_apart([inner]):
            yield Guess(
                f"The levels of {inner.name} lie within {_names(outer)}, and are taken as chosen. "
                f"If they are a sample, the evidence for {_names(outer)} is overstated.",
                cast.choice(f"{inner.name} names sampled units", {inner.name: role.BLOCK}),
            )
    if design.having(role.REPLICATE) and not (model.units or design.blocks):
        *outer, inner = design.treatments
        is_guessed = inner in design.guessed(role.TREATMENT)
        if outer and is_guessed and _is_numbered(inner) and is_factorial(design.treatments):
            yield Guess(
                f"The first {inner.name} is taken to be the same one at every {outer[-1].name}.",
                cast.choice(
                    f"Each {outer[-1].name} has its own {inner.name}", {inner.name: role.NESTED}
                ),
            )


def _is_numbered(variable: Variable) -> bool:
    """Whether its levels count up as repeats do: 1, 2, 3, or Y1, Y2, Y3, or I, II, III."""
    labels = [str(level) for level in variable.levels]
    is_lettered = all(re.fullmatch(r"[YyRr][ _.]?\d+|[IVX]+", label) for label in labels)
    is_named = variable.is_named("treatment", "environment", "occasion")
    return (variable.is_serial or is_lettered) and not is_named


def _subjects_in_groups(model: Proposal) -> Iterator[str]:
    for block in model.design.guessed(role.BLOCK):
        if between := between_subjects(block, model.design):
            same = model.with_error(model.terms.text, joined([block], ":"))
            yield Guess(
                f"Each {_names(between)} is taken to have its own {block.name}, numbered afresh.",
                choice("They are the same ones", formula=same),
            )


def _randomisation(model: Proposal) -> Iterator[str]:
    """Blocks look the same whether or not their plots were split, or sampled several times."""
    design = model.design
    if model.units or model.refused_units or not is_crossed_block(model.blocks, design):
        return
    block = model.blocks[0]
    name, treatments = block[-1].name, without(design.treatments, *block)
    if not tell_rows_apart([*block, *treatments]):
        yield Guess(
            f"The rows that share a block ({name}) and a treatment are taken as separate runs.",
            *_with_error(model, "They are samples from one run", [(*block, *treatments)]),
        )
    elif len(treatments) > 1 and block[-1].is_named("subject", BARE_NUMBERING):
        yield _within_subjects(model, block, treatments)
    elif len(treatments) > 1:
        choices: list[Choice] = []
        for each in treatments[:MOST_OFFERED]:
            choices += _with_error(model, f"{each.name} was on whole plots", [(*block, each)])
        if len(treatments) == 2:
            strips = [(*block, each) for each in treatments]
            choices += _with_error(model, "Both were in strips", strips)
        yield Guess(
            f"The combinations of {_names(treatments)} are taken to be randomised within the "
            f"blocks ({name}), as nothing in the file shows a split plot.",
            *choices,
        )


def _within_subjects(model: Proposal, block: Unit, treatments: Sequence[Variable]) -> Guess:
    """Subjects that are numbered afresh in each group look like the same subjects throughout."""
    name, text = block[-1].name, model.terms.text
    crossed = f"{joined(block, ':')}/({joined(treatments, '*')})"
    choices = [choice("Give each term its own error", formula=model.with_error(text, crossed))]
    likeliest = sorted(treatments, key=lambda each: not each.is_named("between"))
    for each in likeliest[:MOST_OFFERED]:
        formula = model.with_error(text, joined([each, *block], ":"))
        choices.append(choice(f"Each {each.name} has its own {name}", formula=formula))
    return Guess(
        f"Each {name} is taken to have had the same combinations of {_names(treatments)}, and one "
        "error serves all their terms.",
        *choices,
    )


def _with_error(model: Proposal, label: str, units: Sequence[Unit]) -> list[Choice]:
    if not model.can_have_error(units):
        return []
    return [choice(label, formula=model.with_units(units, model.terms.text))]
