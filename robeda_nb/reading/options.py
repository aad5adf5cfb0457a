"""The arguments that override the reader's guesses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from robeda_nb.base.errors import InputError, check_choice, check_count, check_switch
from robeda_nb.reading.roles.cast import RESPONSE, ROLES

DELIMITER_NAMES = {"tab": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass(frozen=True)
class ReaderOptions:
    """None leaves the choice to the reader. See `read_table`."""

    sheet: str | int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    missing: Sequence[str] = ()
    skip_rows: int | None = None
    skip_footer: int | None = None
    header_rows: int | None = None
    layout: str | None = None
    label_columns: int | None = None
    response: str | Sequence[str] | None = None
    factors: Sequence[str] | None = None
    drop_totals: bool | None = None
    fill_labels: bool | None = None
    merge_levels: bool | None = None
    roles: Mapping[str, str] = field(default_factory=dict)

    @property
    def responses(self) -> list[str]:
        """Those that `response` and `roles` name."""
        is_many = isinstance(self.response, list | tuple)
        named = [] if self.response is None else self.response if is_many else [self.response]
        by_role = [name for name, role in self.roles.items() if role == RESPONSE]
        return list(dict.fromkeys(map(str, [*named, *by_role])))

    def __post_init__(self) -> None:
        if self.decimal is not None:
            check_choice("decimal", self.decimal, [".", ","])
        if self.layout is not None:
            check_choice("layout", self.layout, ["long", "wide"])
        if not (
            self.delimiter is None or (isinstance(self.delimiter, str) and len(self.delimiter) == 1)
        ):
            name = check_choice("delimiter", self.delimiter, DELIMITER_NAMES, "one character")
            object.__setattr__(self, "delimiter", DELIMITER_NAMES[name])
        if self.delimiter in ('"', "\n", "\r"):
            raise InputError(f"delimiter cannot be {self.delimiter!r}.")
        for name in ("skip_rows", "skip_footer", "header_rows", "label_columns"):
            if getattr(self, name) is not None:
                check_count(name, getattr(self, name), 0)
        for name in ("drop_totals", "fill_labels", "merge_levels"):
            if getattr(self, name) is not None:
                check_switch(name, getattr(self, name))
        for name in ("missing", "factors"):
            value = getattr(self, name)
            if value is not None:
                many = isinstance(value, list | tuple | set)
                object.__setattr__(self, name, tuple(map(str, value if many else [value])))
        if not isinstance(self.roles, Mapping):
            example = '{"Block": "block"}'
            raise InputError(f"roles must be a dict such as {example}, not {self.roles!r}.")
        roles = {
            str(name): check_choice(f'The role of "{name}"', role, ROLES)
            for name, role in self.roles.items()
        }
        object.__setattr__(self, "roles", roles)
