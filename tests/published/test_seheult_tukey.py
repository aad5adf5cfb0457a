"""Seheult and Tukey (2001), Tables 2 to 13 and section 7."""

from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import robeda_nb as rb
from tests.conftest import GOLD_MODEL

NAMES = {"D": "dentist", "C": "method", "G": "gold"}
MISPRINTS = {
    (5, "DG", (1, 3)): 25,
    (5, "CG", (3, 5)): -16,
    (5, "CG", (3, 6)): 0,
    (6, "DG", (3, 5)): 30,
    (7, "DG", (3, 5)): 30,
    (7, "DCG", (3, 3, 3)): -2,
}


def term(letters):
    return letters if letters == "common" else ":".join(NAMES[letter] for letter in letters)


def printed(number):
    lines = Path(__file__).with_name("dental_tables.txt").read_text().splitlines()
    rows = [line.split() for line in lines if line.startswith(str(number))]
    return {letters: list(map(int, values)) for _, letters, *values in rows}


def largest_gap(fit, number):
    gaps = [
        abs(value - MISPRINTS.get((number, letters, label), shown))
        for letters, values in printed(number).items()
        for (label, value), shown in zip(fit[term(letters)].items(), values, strict=True)
    ]
    assert len(gaps) == 216
    return max(gaps)


def test_table_2(gold):
    table = rb.anova(gold, GOLD_MODEL).table
    assert table["df"].tolist() == [4, 2, 7, 8, 28, 14, 56]
    assert table["ms"].round().tolist() == [54394, 298808, 31477, 32930, 7458, 14984, 9969]


def test_table_3(gold):
    assert largest_gap(rb.polish(gold, GOLD_MODEL, statistic="mean").result, 3) <= 0.5001


def test_table_4_comes_from_one_order_only(gold):
    exact = [
        order
        for order in permutations(NAMES.values())
        if not largest_gap(rb.polish(gold, GOLD_MODEL, statistic="fibian", order=order).result, 4)
    ]
    assert exact == [("gold", "dentist", "method")]
    assert rb.polish(gold, GOLD_MODEL, statistic="fibian").order == exact[0]


def test_table_4_from_an_array(gold):
    fit = rb.polish(gold["hardness"].to_numpy().reshape(5, 3, 8), statistic="fibian").result
    assert fit.residuals.tolist() == printed(4)["DCG"]


@pytest.mark.parametrize(("number", "stage"), [(5, "replaced"), (6, "inner"), (7, "additive")])
def test_tables_5_to_7(gold_result, number, stage):
    assert largest_gap(getattr(gold_result, stage), number) <= 0.5001


def test_table_8(gold_result):
    table = gold_result.table
    standard = [54394.1, 298807.6, 31476.9, 32930.1, 7457.7, 14983.8, 9968.9]
    inner = [6977.8, 205.8, 13768.3, 4218.0, 7068.3, 2253.4, 2252.6]
    assert table["standard_ms"].tolist() == approx(standard, abs=0.051)
    assert table["inner_ms"].tolist() == approx(inner, abs=0.051)
    *upper, last = (flags.exotic for flags in gold_result.flags.values())
    assert [e.index.tolist() for e in upper] == [[5], [3], [6], [(5, 3), (4, 3)], [], [(3, 8)]]
    assert ((last > 0).sum(), (last < 0).sum()) == (13, 6)
    assert gold_result.flags["residuals"] is gold_result.flags["gold:method:dentist"]


def test_tables_9_and_10(gold_result):
    down = gold_result.downsweep("standard")
    into = [None, term("DC"), None, None, None, term("DCG"), term("DCG")]
    assert [step.into for step in down.steps] == into
    assert [round(step.ms) for step in down.steps] == [
        65118387,
        54394,
        298808,
        31477,
        40085,
        7458,
        14984,
    ]
    assert [round(ms) for ms in down.steps[2].candidates.values()] == [32930, 14984]
    assert down.table.index.tolist() == [term(t) for t in ("common", "C", "G", "DC", "DCG")]
    assert down.table["df"].tolist() == [1, 2, 7, 12, 98]
    assert down.table["ms"].round().tolist() == [65118387, 298808, 31477, 40085, 9968]


def test_table_11(gold_result):
    table = gold_result.downsweep().table
    assert table.index.tolist() == ["common", term("DG"), term("DCG")]
    assert table["df"].tolist() == [1, 39, 80]
    assert table["ms"].round().tolist() == [73159398, 8262, 2398]
    assert table["pooled"].tolist() == ["", "dentist, gold", "method, dentist:method, method:gold"]


def test_table_12():
    flags = rb.flag(np.reshape(printed(4)["DC"], (5, 3)), df=8)
    table = flags.table
    assert table["size"].tolist() == [208, 146, 48, 30, 27, 19, 11, 9]
    working = [1.770, 1.304, 1.020, 0.801, 0.615, 0.448, 0.293, 0.145]
    assert table["working_value"].tolist() == approx(working, abs=0.002)
    assert table["ratio"].round(2).tolist() == [2.73, 2.60, 1.09, 0.87, 1.02, 0.98, 0.87, 1.44]
    assert flags.scale == approx(43.1, abs=0.05)
    assert flags.exotic.to_dict() == {(5, 3): -208, (4, 3): -146}


def test_section_3_counts(gold_result):
    assert len(gold_result.flags[term("DG")].table) == 26
    assert len(gold_result.flags[term("DCG")].table) == 56


def test_section_7_allowances(gold_result):
    table = gold_result.downsweep().allowances()
    assert table["se"].iloc[[0, 2]].round(1).tolist() == [8.3, 28.3]
    assert table["bonferroni"].round(1).tolist() == [16.8, 8.9, 94.6]
    assert table.iloc[2][["t", "q", "range"]].tolist() == approx([3.346, 5.716, 161.6], rel=2e-4)
    assert table["inflation"].tolist() == approx([1.05 * 5 / 4, 1.05 * 3 / 2, 1.05 * 3 / 2])


@pytest.mark.parametrize(
    ("analysis", "golds", "methods"),
    [
        ("all", [95, 38, 1, 0, -17, -18, -9, 43], [1, 0, -65]),
        ("3 dentists", [105, 28, 0, -10, -10, 0, -10, 33], [20, 0]),
        (1, [143, 77, 0, 9, -17, -50, -42, 9], [0, 0, -160]),
        (0, [148, 80, 25, 33, 0, -52, -16, -33], [17, 0, -277]),
    ],
)
def test_table_13(gold, analysis, golds, methods):
    data, formula = gold, GOLD_MODEL
    if analysis == "3 dentists":
        data = gold.query("dentist <= 3 and method <= 2")
    elif analysis != "all":
        data = gold.sort_values("hardness").groupby(["method", "gold"]).nth(analysis)
        formula = "hardness ~ method + gold"
    fit = rb.polish(data, formula, statistic="fibian", order="longest").result
    assert fit["gold"][[6, 7, 3, 2, 4, 5, 1, 8]].tolist() == golds
    assert fit["method"].sort_index().tolist() == methods
