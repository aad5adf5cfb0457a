"""Whether a table is long or wide."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from robeda_nb.reading.columns import Column, are_unlike, family, series_length
from robeda_nb.reading.numerals import is_number
from robeda_nb.reading.shape.outline import Outline

SHORTEST_PLAN = 6  # in fewer rows, even counts may well be chance
MOST_RATINGS = 7  # a column with no more kinds of value could hold ratings


class Shape(Enum):
    LONG = auto()
    WIDE = auto()
    UNSURE = auto()


@dataclass(frozen=True)
class Evidence:
    """What speaks for each layout. A long table has factors; a wide one has columns alike."""

    outline: Outline

    @cached_property
    def measured(self) -> list[Column]:
        return [column for column in self.outline.columns if column.is_measured]

    @cached_property
    def groupings(self) -> list[Column]:
        return [column for column in self.outline.columns if column.forms_groups]

    @cached_property
    def planned(self) -> list[Column]:
        return [column for column in self.groupings if column.is_planned]

    @cached_property
    def series(self) -> int:
        """How many of the last names run on, as G1, G2 and G3 do."""
        return series_length(self.outline.names)

    @property
    def is_short(self) -> bool:
        return len(self.outline.body) < SHORTEST_PLAN

    @property
    def has_no_two_value_columns(self) -> bool:
        columns = self.outline.columns
        return len(columns) < 2 or any(column.is_worded for column in columns[-2:])

    @property
    def has_star_points(self) -> bool:
        return sum(column.has_star_points for column in self.outline.columns) > 1

    @property
    def has_stacked_header(self) -> bool:
        header, names = self.outline.header, self.outline.names
        return len(header) > 1 and (len(set(names)) < len(names) or not header[-1].cells[-1])

    @property
    def has_numbers_for_names(self) -> bool:
        return all(map(is_number, self.outline.names[-2:]))

    @property
    def has_series_of_values(self) -> bool:
        """Whether the names run on, and those columns are not factors called A, B and C."""
        planned = sum(column.is_planned for column in self.outline.columns[-self.series :])
        mostly_values = 2 * planned <= self.series if self.series > 2 else planned == 0
        return self.series > 0 and mostly_values

    @property
    def has_unlike_responses(self) -> bool:
        """Whether columns such as x and y, or Y1 and Y2, seem to be different things."""
        names, columns = self.outline.names[-self.series :], self.outline.columns[-self.series :]
        are_symbols = all(re.fullmatch(r"[A-Za-z]|[yY]\d", name) for name in names)
        stands_out = "y" in map(str.casefold, names) or any(each.is_series for each in columns)
        has_factor = self.has_even_factor or any(each.is_in_order for each in self.groupings)
        if len(set(map(family, names))) > 1:  # as in price1, price2, sales1, sales2
            return bool(self.groupings)
        return are_symbols and has_factor and (stands_out or are_unlike(columns))

    @property
    def is_lettered_design(self) -> bool:
        """Whether, as in A, B, Y, all the names run on, and all columns but one form groups."""
        width = len(self.outline.columns)
        return self.series == width == len(self.groupings) + 1 and len(self.measured) == 1

    @property
    def has_row_labels(self) -> bool:
        """Whether the first column labels the rows, or with no header may do."""
        first = self.outline.columns[0]
        is_labels = first.is_unique and not (first.is_measured or first.is_identifier)
        return is_labels or not self.outline.header

    @property
    def has_worded_factor(self) -> bool:
        return any(column.is_worded for column in self.groupings)

    @property
    def has_even_factor(self) -> bool:
        return any(column.is_balanced for column in self.groupings)

    @property
    def has_factor(self) -> bool:
        by_counts = self.has_even_factor and not self.is_short
        return self.has_worded_factor or bool(self.planned) or by_counts

    @property
    def has_codes(self) -> bool:
        """Whether a column of numbers could be an uneven factor's codes, unlike the rest."""
        widest = max(len(column.counts) for column in self.outline.columns[1:])
        return any(column.could_be_codes(widest) for column in self.groupings)

    @property
    def has_room_for_values(self) -> bool:
        """Whether two columns would be left for values."""
        first = self.outline.columns[0]
        is_bare = first.is_numeric and not self.outline.header
        return len(self.outline.columns) > 2 or first.is_measured or is_bare

    @property
    def factor_could_be_chance(self) -> bool:
        return self.is_short and not self.has_worded_factor and len(self.planned) < 2

    @property
    def has_only_values(self) -> bool:
        return not self.groupings and not self.outline.columns[0].is_identifier

    @property
    def has_labels_in_blocks(self) -> bool:
        return self.outline.columns[0].is_in_blocks and len(self.measured) > 1

    @property
    def could_be_ratings(self) -> bool:
        """With no words to go by, small whole numbers may be ratings as easily as levels."""
        if self.has_worded_factor or not self.groupings:
            return False
        if self.measured:
            lone, *others = self.groupings
            return not (others or lone.is_balanced or lone.is_named_as_factor or lone.is_in_order)
        are_small = all(len(column.counts) <= MOST_RATINGS for column in self.groupings)
        unplanned = len(self.groupings) - len(self.planned)
        are_judges = self.series > 0 and self.outline.columns[0].is_unique  # Judge, Wine A, Wine B
        return (are_small and unplanned > 1) or not self.has_even_factor or are_judges


def layout_of(outline: Outline) -> Shape:
    """Weigh the evidence: the first that holds decides."""
    it = Evidence(outline)
    if it.has_no_two_value_columns:
        return Shape.LONG
    is_plain_table = it.has_row_labels and not it.has_factor
    for holds, layout in (
        (it.has_star_points, Shape.LONG),
        (it.has_stacked_header, Shape.WIDE),
        (it.has_numbers_for_names, Shape.WIDE),
        (it.has_series_of_values and it.is_lettered_design, Shape.LONG),
        (it.has_series_of_values and it.has_unlike_responses, Shape.LONG),
        (it.has_series_of_values, Shape.WIDE),
        (is_plain_table and not it.has_room_for_values, Shape.LONG),
        (is_plain_table and it.has_codes, Shape.UNSURE),
        (is_plain_table, Shape.WIDE),
        (it.has_row_labels and it.factor_could_be_chance, Shape.UNSURE),
        (it.has_only_values, Shape.WIDE),
        (it.has_labels_in_blocks, Shape.WIDE),
        (it.could_be_ratings, Shape.UNSURE),
    ):
        if holds:
            return layout
    return Shape.LONG
