"""The roles, and the record of which column has which, and why."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

from robeda_nb.base.errors import Choice, InputError, suggestion
from robeda_nb.base.result import Result, Summary
from robeda_nb.base.text import listing

RESPONSE = "response"
TREATMENT = "treatment"
NESTED = "nested"
BLOCK = "block"
REPLICATE = "replicate"
RUN_LABEL = "run label"
POSITION = "position"
CENTRE_MARKER = "centre-point marker"
MEASUREMENT = "other measurement"
UNUSED = "unused"
FACTORS = (TREATMENT, NESTED, BLOCK, REPLICATE)  # the roles whose columns stay in the data
ROLES = (RESPONSE, *FACTORS, RUN_LABEL, POSITION, CENTRE_MARKER, MEASUREMENT, UNUSED)
CHOSEN = "You chose this."
CONSTANT = "It is the same in every row."


@dataclass(frozen=True)
class Ruling:
    role: str
    reason: str


class Roles(Result, Mapping[str, str]):
    """Each column's role, by its name. `table` has the reasons too."""

    def __init__(self, decisions: Mapping[str, Ruling] | None = None) -> None:
        self._decisions = dict(decisions or {})

    def __getitem__(self, name: str) -> str:
        return self._decisions[name].role

    def __iter__(self) -> Iterator[str]:
        return iter(self._decisions)

    def __len__(self) -> int:
        return len(self._decisions)

    @property
    def table(self) -> pd.DataFrame:
        rows = [(each.role, each.reason) for each in self._decisions.values()]
        return pd.DataFrame(rows, pd.Index(list(self), name="column"), ["role", "reason"])

    def _summary(self) -> Summary:
        return Summary("What each column is for", {"": self.table})


class Cast:
    """Roles while they are being decided. One that the user chose is never changed."""

    def __init__(self, names: Iterable[str] = (), asked: Mapping[str, str] | None = None) -> None:
        self.names, self._asked = list(names), dict(asked or {})
        self._decisions: dict[str, Ruling] = {}
        for name, role in self._asked.items():
            self.choose(name, role)

    def choose(self, name: str, role: str) -> None:
        self.check(name)
        self._decisions[name] = Ruling(role, CHOSEN)

    def check(self, name: str) -> None:
        if name not in self.names:
            raise InputError(
                f'There is no column "{name}". The columns are {listing(self.names, most=20)}.'
                + suggestion(name, self.names)
            )

    def choice(self, label: str, roles: Mapping[str, str]) -> Choice:
        """An answer that changes some roles, and keeps those already asked for."""
        return Choice(label, {"roles": {**self._asked, **roles}})

    def reason(self, name: str) -> str:
        return self._decisions[name].reason

    def give(self, name: str, role: str, reason: str) -> None:
        if not self.is_chosen(name):
            self._decisions[name] = Ruling(role, reason)

    def is_chosen(self, name: str) -> bool:
        return name in self._decisions and self._decisions[name].reason == CHOSEN

    def role(self, name: str) -> str | None:
        return self._decisions[name].role if name in self._decisions else None

    def named(self, *roles: str) -> list[str]:
        """The columns that have any of some roles, in the file's order."""
        return [name for name in self.names if self.role(name) in roles]

    def guessed(self, *roles: str) -> list[str]:
        return [name for name in self.named(*roles) if not self.is_chosen(name)]

    @property
    def roles(self) -> Roles:
        return Roles({name: self._decisions[name] for name in self.named(*ROLES)})
