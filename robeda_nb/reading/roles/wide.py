"""The roles in a wide table, once it has a row for each observation."""

from robeda_nb.base.errors import InputError
from robeda_nb.reading.names import kinds_of
from robeda_nb.reading.questions import Guess
from robeda_nb.reading.roles import cast as role
from robeda_nb.reading.roles.cast import Cast
from robeda_nb.reading.roles.design import Arrangement, assign
from robeda_nb.reading.roles.structure import Variable, cell_count, without
from robeda_nb.reading.shape.wide import Melted


def settle_wide(melted: Melted, cast: Cast, notes: list[str]) -> None:
    *factors, response = melted.data.columns
    cast.give(response, role.RESPONSE, "It is the numbers in the body of the table.")
    variables = []
    for name in factors:
        kinds = kinds_of(name) if name in melted.stems else frozenset()
        variables.append(Variable.of(name, melted.data[name].tolist(), kinds))
        side = "rows" if name in melted.labels or name == factors[0] else "columns"
        cast.give(name, role.TREATMENT, f"It labels the {side} of the table.")
    if melted.lines:
        cast.give(melted.lines, role.RUN_LABEL, "It tells apart the rows that share a label.")
    if melted.lines and not cast.is_chosen(melted.lines):
        notes.append(
            Guess(
                "The values in one row are taken to come from separate runs.",
                cast.choice("Each row is one subject or unit", {melted.lines: role.BLOCK}),
            )
        )
    labels = [each for each in variables if each.name in melted.labels]
    for each in sorted(labels, key=lambda each: each.numbers is None):  # numbers go first
        others = [o for o in without(labels, each) if cast.role(o.name) == role.TREATMENT]
        if (
            len(others) > 1
            and each.size > 2
            and cell_count(others) == each.size == cell_count(labels)
        ):
            cast.give(each.name, role.RUN_LABEL, "It numbers the rows.")
    if not melted.labels and _is_ragged(melted):
        reason = "The columns differ in length, so the values in a row do not belong together."
        cast.give(factors[0], role.REPLICATE, reason)
    assign(Arrangement(variables, cast))
    if cast.named(role.RESPONSE) != [response] or not cast.named(role.TREATMENT):
        raise InputError(
            f'In a wide table "{response}" is the one response, and a label must be a treatment '
            "(roles=, layout=)."
        )


def _is_ragged(melted: Melted) -> bool:
    """Whether values are missing only from the ends of columns, and more than one is."""
    missing = melted.data.iloc[:, -1].isna().to_numpy().reshape(len(melted.places.rows), -1)
    return missing.sum() > 1 and not (missing[:-1] & ~missing[1:]).any()
