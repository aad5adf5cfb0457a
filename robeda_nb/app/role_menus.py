"""The columns, each with a menu of roles."""

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import ipywidgets

from robeda_nb.app.controls import choice
from robeda_nb.app.parts import html, refill
from robeda_nb.reading.roles.cast import BLOCK, RESPONSE, ROLES, TREATMENT, UNUSED, Roles

MOST_MENUS = 80
ALSO_RESPONSE = "response as well"
_COMMONEST = (RESPONSE, TREATMENT, BLOCK, UNUSED)
_OPTIONS = (*_COMMONEST, ALSO_RESPONSE, *(role for role in ROLES if role not in _COMMONEST))
KEY = (
    "The <b>response</b> was measured. A <b>treatment</b> is to be compared, and a <b>block</b> "
    "only allowed for."
)


class RoleMenus(ipywidgets.VBox):
    """Calls `change` with a column's name and the role that was picked for it."""

    def __init__(self, change: Callable[[str, str], None]) -> None:
        super().__init__()
        self.add_class("rb-menus")
        self._change = change
        self._menus: dict[str, Any] = {}

    def show(self, roles: Roles) -> None:
        """Menus of the same columns are kept, so that the one in use keeps the focus."""
        names = list(roles)[:MOST_MENUS]
        if names != list(self._menus):
            self._menus = {name: self._menu(name) for name in names}
            more = [html(escape(f"And {len(roles) - len(names):,} more."))]
            refill(self, [*self._menus.values(), *(more if len(roles) > len(names) else [])])
        reasons = roles.table["reason"]
        for name, menu in self._menus.items():
            menu.value, menu.tooltip = roles[name], f"{name}: {reasons[name]}"
            if roles[name] == RESPONSE:
                menu.add_class("rb-response")
            else:
                menu.remove_class("rb-response")

    def _menu(self, name: str) -> Any:
        menu = choice(name, _OPTIONS, RESPONSE)
        menu.observe(lambda change: self._change(name, change.new), "value")
        return menu


def with_role(arguments: Mapping[str, Any], now: Roles, name: str, role: str) -> dict[str, Any]:
    """The arguments of `read_table` once a menu is changed. A new response replaces the old."""
    roles = dict(arguments.get("roles", {}))
    responses = [each for each in now if now[each] == RESPONSE and each != name]
    for each in responses:
        if role == RESPONSE:
            roles.pop(each, None)
        elif role == ALSO_RESPONSE or "response" in arguments or "formula" in arguments:
            roles[each] = RESPONSE
    roles[name] = RESPONSE if role == ALSO_RESPONSE else role
    kept = {k: v for k, v in arguments.items() if k not in ("response", "formula")}
    return {**kept, "roles": roles}
