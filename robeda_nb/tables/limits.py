"""The sizes past which a design is refused."""

from robeda_nb.base.errors import InputError

MOST_OBSERVATIONS = 5_000_000
MOST_FACTORS = 16
MOST_TERMS = 255
MOST_COLUMNS = 4_000
LARGEST_VALUE = 1e100
SMALLEST_VALUE = 1e-100


def refuse_above(
    count: int, limit: int, what: str, advice: str, error: type[InputError] = InputError
) -> None:
    """Raise the one kind of message that every limit gives."""
    if count > limit:
        raise error(f"There are {count:,} {what}, and the limit is {limit:,}. {advice}")
