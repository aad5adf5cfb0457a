"""JupyterLite: the same notebooks, run by a Python inside the student's browser."""

import json
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from robeda_nb.base.errors import InputError
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.text import listing
from robeda_nb.course.launch import is_hidden
from robeda_nb.course.site.wheels import FROM_PYODIDE, write_wheels

LIVE = "live"
PYODIDE_SERIES = "0.27."
_KERNEL = "@jupyterlite/pyodide-kernel-extension"
_EXTENSIONS = (_KERNEL, "@jupyter-widgets/jupyterlab-manager", "anywidget")
_FROM_THE_KERNEL = "../../../../"  # its worker runs in extensions/{_KERNEL}/static/
_FOR_THE_KERNEL = ("micropip", "ssl", "sqlite3", "jedi")


def check_tools(pyodide: Path | None) -> None:
    """Before the notebooks are run, since that takes a minute."""
    if not (find_spec("jupyterlite_core") and find_spec("jupyterlite_pyodide_kernel")):
        raise InputError(
            "--live needs JupyterLite's build tools. In your copy of robeda-nb, run: "
            'python -m pip install ".[live]"'
        )
    if pyodide:
        _pyodide_files(pyodide)


@shows_progress
def build_live(target: Path, notebooks: Path, pyodide: Path | None) -> None:
    """`notebooks` is one file, or a folder that is copied with its data."""
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        _copy_contents(notebooks, work / "files")
        wheels = [f"{_FROM_THE_KERNEL}wheels/{each.name}" for each in write_wheels(work / "wheels")]
        _configure(work, wheels, is_offline=pyodide is not None)
        command = [sys.executable, "-m", "jupyterlite_core", "build"]
        built = subprocess.run(command, cwd=work, capture_output=True, text=True, errors="replace")
        if built.returncode:
            raise InputError(f"JupyterLite could not be built: {built.stderr[-400:]}")
        shutil.copytree(work / "_output", target, dirs_exist_ok=True)
        shutil.copytree(work / "wheels", target / "wheels", dirs_exist_ok=True)
    if pyodide:
        (target / "pyodide").mkdir(exist_ok=True)
        for path in _pyodide_files(pyodide):
            shutil.copyfile(path, target / "pyodide" / path.name)


def _copy_contents(notebooks: Path, target: Path) -> None:
    root = notebooks.parent if notebooks.is_file() else notebooks
    for path in [notebooks] if notebooks.is_file() else notebooks.rglob("*"):
        relative = path.relative_to(root)
        if path.is_file() and not is_hidden(relative):
            (target / relative).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target / relative)


def _configure(work: Path, wheels: list[str], is_offline: bool) -> None:
    """The kernel loads every package as it starts, so that no notebook has to install one."""
    kernel = {
        "disablePyPIFallback": True,
        "loadPyodideOptions": {"packages": [*FROM_PYODIDE, *wheels]},
    }
    if is_offline:
        kernel["pyodideUrl"] = "./pyodide/pyodide.js"
    settings = {"appName": "robeda-nb", "litePluginSettings": {f"{_KERNEL}:kernel": kernel}}
    build = {
        "apps": ["lab"],
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "ignore_sys_prefix": ["federated_extensions"],
        "federated_extensions": list(map(_extension, _EXTENSIONS)),
    }
    files = {
        "jupyter-lite.json": {"jupyter-lite-schema-version": 0, "jupyter-config-data": settings},
        "jupyter_lite_config.json": {"LiteBuildConfig": build},
    }
    for name, content in files.items():
        (work / name).write_text(json.dumps(content), encoding="utf-8")


def _extension(name: str) -> str:
    from jupyter_core.paths import jupyter_path

    for folder in jupyter_path("labextensions"):
        if Path(folder, name).is_dir():
            return str(Path(folder, name))
    raise InputError(f"The JupyterLab extension {name} is missing. Install robeda-nb again.")


def _pyodide_files(folder: Path) -> list[Path]:
    """The runtime, and of its hundreds of packages only those that will be loaded."""
    try:
        lock = json.loads((folder / "pyodide-lock.json").read_text(encoding="utf-8"))
        version, packages = lock["info"]["version"], lock["packages"]
    except (OSError, ValueError, KeyError):
        raise InputError(
            f"{folder} has no pyodide-lock.json that can be read. Give the folder that a full "
            f"release of Pyodide {PYODIDE_SERIES}x unpacks to."
        ) from None
    if not version.startswith(PYODIDE_SERIES):
        raise InputError(f"{folder} has Pyodide {version}, but {PYODIDE_SERIES}x is needed.")
    needed = [*FROM_PYODIDE, *_FOR_THE_KERNEL]
    for name in needed:  # it grows as it is walked
        further = (each.replace("_", "-") for each in packages[name]["depends"])
        needed += [each for each in further if each not in needed]
    names = ["pyodide.js", "pyodide.mjs", "pyodide.asm.js", "pyodide.asm.wasm"]
    names += ["pyodide-lock.json", "python_stdlib.zip", *(packages[n]["file_name"] for n in needed)]
    if missing := [name for name in names if not (folder / name).is_file()]:
        raise InputError(f"{folder} lacks {listing(missing, most=4)}. Use Pyodide's full release.")
    return [folder / name for name in names]
