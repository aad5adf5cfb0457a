"""The package's shape: imports run one way, and the manual's code runs."""

import ast
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import matplotlib.pyplot as pyplot
import pytest

import robeda_nb as rb

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_imports_run_one_way():
    """The layers are those of the architecture page, from the top down."""
    layers = re.findall(
        r"^\|[ *\w]*\| `(\w+)/` \|", (ROOT / "docs/architecture.md").read_text("utf-8"), re.M
    )
    assert set(layers) == {path.parent.name for path in ROOT.glob("robeda_nb/*/__init__.py")}
    for path in (ROOT / "robeda_nb").rglob("*.py"):
        layer = path.relative_to(ROOT).parts[1].removesuffix(".py")
        if layer.startswith("__"):
            continue
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if not isinstance(node, ast.Import | ast.ImportFrom):
                continue
            for alias in node.names:
                package, *rest = ".".join(
                    filter(None, [getattr(node, "module", ""), alias.name])
                ).split(".")
                if package == "robeda_nb" and layer != "cli":
                    assert rest[0] in layers[layers.index(layer) :], f"{path} imports {rest}"


def test_no_two_modules_offer_a_class_of_one_name():
    code = "\n".join(path.read_text("utf-8") for path in (ROOT / "robeda_nb").rglob("*.py"))
    names = Counter(re.findall(r"^class ([A-Z]\w*)", code, re.M))
    assert [name for name, count in names.items() if count > 1] == []


def test_importing_draws_nothing():
    code = "import sys, robeda_nb as rb; rb.robust_anova([[1, 2], [3, 5]]); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not {"matplotlib", "ipywidgets"} & set(loaded.stdout.split())


def test_every_public_name_is_in_the_api_page():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    names = [*rb.__all__, *(f"plots.{name}" for name in rb.plots.__all__)]
    assert [name for name in names if f"rb.{name}" not in page] == []
    assert all(getattr(rb, name).__doc__ for name in rb.__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_the_manual(page, tmp_path, monkeypatch):
    """Its code runs, its links lead somewhere, and the tests that it names exist."""
    monkeypatch.chdir(tmp_path)
    text, scope = page.read_text("utf-8"), {"__name__": "__main__"}
    for block in re.findall(r"```python\n(.*?)```", text, re.S):
        exec(block, scope)
    pyplot.close("all")
    for link in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / link).exists(), link
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    assert [name for name in re.findall(r"`(test_\w+)`", text) if f"def {name}(" not in tests] == []
