"""What every result owes a program: it can be inspected, printed anywhere, and saved safely."""

import contextlib
import inspect
import io
import os
import stat

import numpy as np
import pandas as pd
import pytest

import robeda_nb as rb
from tests.results import AWKWARD, ORDINARY, SMALL, noise

SOME = ["no df", "no error", "no crossing", "no noise", "long Yates", "by cell", "strata"]
MAKERS = {
    **ORDINARY,
    **{name: make for name, make in AWKWARD.items() if name.split(", ")[-1] in SOME},
    "many marks": lambda: rb.replace_outliers(np.where(noise(100, 100) > 0.2, np.nan, 1.0)),
    "a question": lambda: rb.ask("start-left"),
    "the package": lambda: rb,
    "Greek labels": lambda: rb.polish(pd.DataFrame(SMALL, ["≥65", "10 μg", "ж₂"])),
}


@pytest.mark.parametrize("name", MAKERS)
def test_it_can_be_inspected_and_printed_on_any_console(name):
    result = MAKERS[name]()
    assert inspect.getmembers(result)
    for encoding in ("cp1252", "cp437"):
        with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)):
            print(result, [result])


def test_signs_are_spelled_out_only_where_they_must_be():
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), "cp1252")):
        assert "+-" in repr(rb.yates([1, 2, 4, 9]))
        assert all(x in repr(MAKERS["Greek labels"]()) for x in (">=65", "10 ug", r"\u04362"))
    assert "≥65" in repr(MAKERS["Greek labels"]())


def test_a_part_that_is_lacking_is_still_an_input_error(gold_result):
    assert not hasattr(gold_result, "cells")
    with pytest.raises(rb.InputError, match="no replicates"):
        _ = gold_result.cells


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such permissions.")
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_file_that_is_overwritten_keeps_its_permissions_and_its_link(tmp_path, mode):
    target, link = tmp_path / "private.xlsx", tmp_path / "link.xlsx"
    target.write_text("old")
    target.chmod(mode)
    link.symlink_to(target)
    rb.polish(SMALL).to_excel(link)
    assert stat.S_IMODE(target.stat().st_mode) == mode
    assert link.is_symlink() and target.read_bytes().startswith(b"PK")
    assert len(list(tmp_path.iterdir())) == 2


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    (tmp_path / "kept.xlsx").write_text("old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write to anything
    with pytest.raises(rb.InputError, match="it is read-only"):
        rb.polish(SMALL).to_excel(tmp_path / "kept.xlsx")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
