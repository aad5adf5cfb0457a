"""The choices that make up one robust ANOVA."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from robeda_nb.base.errors import InputError, check_choice, check_number, check_switch
from robeda_nb.outliers.flags import CUTOFFS, Rule
from robeda_nb.outliers.half_normal import SCALES, WORKING_VALUES
from robeda_nb.tables.design import Design

METHODS = {"seheult-tukey": "Seheult and Tukey's recipe", "sarmad": "Sarmad's recipe"}
_PARTS = {  # statistic, order, scale
    "seheult-tukey": ("fibian", "longest", "middle-median"),
    "sarmad": ("ne-median", "averaged", "lomedian"),
}


@dataclass(frozen=True)
class Settings:
    """The arguments of `robust_anova`. None leaves a part to the method."""

    method: str = "auto"
    cutoff: Any = None
    winsorize: float = 0.5
    statistic: Any = None
    order: Any = None
    scale: str | None = None
    rule: str = "half-normal"
    trim: bool = False
    replicates: str = "pooled"
    working_values: str = "seheult-tukey"

    def __post_init__(self) -> None:
        check_choice("method", self.method, ["auto", *METHODS])
        check_number("winsorize", self.winsorize, 0, 1)
        check_choice("rule", self.rule, CUTOFFS)
        check_choice("replicates", self.replicates, ["pooled", "by-cell"])
        if self.scale is not None:
            check_choice("scale", self.scale, SCALES)
        check_choice("working_values", self.working_values, WORKING_VALUES)
        check_switch("trim", self.trim)
        if isinstance(self.cutoff, Mapping):
            object.__setattr__(self, "cutoff", dict(self.cutoff))
            for term, value in self.cutoff.items():
                check_number(f'The cutoff for "{term}"', value, 0, ends=False)
        elif isinstance(self.cutoff, str):
            check_choice("cutoff", self.cutoff, ["optimal"], "a number or a dict by term")
            if self.rule != "half-normal":
                raise InputError('cutoff="optimal" is for rule="half-normal". Give a number.')
        elif self.cutoff is not None:
            check_number("cutoff", self.cutoff, 0, ends=False)

    def method_for(self, design: Design) -> str:
        """The recipe that runs on a design."""
        suits = design.is_full_factorial and design.cell_counts[0] != 2
        method = self.method if self.method != "auto" else "seheult-tukey" if suits else "sarmad"
        if method == "seheult-tukey" and not suits:
            raise InputError(
                'method="seheult-tukey" needs a complete factorial with all its interactions, and '
                'one, or equally three or more, observations in each cell. Use method="sarmad".'
            )
        if self.replicates == "by-cell" and (method == "sarmad" or not design.is_replicated):
            raise InputError(
                'replicates="by-cell" needs Seheult and Tukey\'s recipe, with equally three or '
                'more observations in each cell. Use replicates="pooled".'
            )
        return method

    def parts_for(self, method: str) -> tuple[Any, Any, str]:
        """The statistic, order and scale: the method's own unless overridden."""
        statistic, order, scale = _PARTS[method]
        return (
            statistic if self.statistic is None else self.statistic,
            order if self.order is None else self.order,
            self.scale or scale,
        )

    def rule_for(self, method: str) -> Rule:
        """The flagging rule, before each line is given its cut-off."""
        *_, scale = self.parts_for(method)
        return Rule(self.rule, scale=scale, working_values=self.working_values)
