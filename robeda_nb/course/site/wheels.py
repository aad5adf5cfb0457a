"""Wheels for Pyodide, packed from what is installed here.

That needs no network, and each widget's Python then matches the JavaScript that goes with it.
"""

import zipfile
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

FROM_PYODIDE = ("numpy", "pandas", "scipy", "matplotlib", "pillow", "ipython", "traitlets")
_PACKED = ("anywidget", "ipywidgets", "formulaic", "openpyxl", "tqdm")
_ONLY_JAVASCRIPT = ("jupyterlab-widgets", "widgetsnbextension")
_COMPILED = (
    ".so",
    ".pyd",
    ".dll",
    ".dylib",
    ".pyc",
)  # psygnal and wrapt have Python to fall back on


def write_wheels(folder: Path) -> list[Path]:
    folder.mkdir()
    wheels = [_write(folder, "robeda-nb", _own_files())]
    return wheels + [_write(folder, name, _files_of(name)) for name in _needed()]


def _needed() -> list[str]:
    names = list(_PACKED)
    for name in names:  # it grows as it is walked
        for requirement in map(Requirement, metadata.requires(name) or []):
            other, marker = canonicalize_name(requirement.name), requirement.marker
            applies = not marker or marker.evaluate({"extra": "", "platform_system": "Emscripten"})
            if applies and other not in (*names, *FROM_PYODIDE, *_ONLY_JAVASCRIPT):
                names.append(other)
    return names


def _own_files() -> dict[str, Path]:
    """From the folder, since an editable install lists none of them."""
    package = Path(__file__).parents[2]
    files = {p.relative_to(package.parent).as_posix(): p for p in package.rglob("*") if p.is_file()}
    listed = {name: path for name, path in _files_of("robeda-nb").items() if ".dist-info/" in name}
    return {name: path for name, path in (files | listed).items() if not name.endswith(".ipynb")}


def _files_of(name: str) -> dict[str, Path]:
    """Less its commands and shared data, and the notes of how and where it was installed."""
    local = ("RECORD", "INSTALLER", "REQUESTED", "direct_url.json")
    files = [file for file in metadata.files(name) or [] if file.parts[0] != ".."]
    return {file.as_posix(): Path(file.locate()) for file in files if file.name not in local}


def _write(folder: Path, name: str, files: Mapping[str, Path]) -> Path:
    version = metadata.version(name).partition("+")[0]  # some hosts read a + as a space
    path = folder / f"{name.replace('-', '_')}-{version}-py3-none-any.whl"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as wheel:
        for inside, file in sorted(files.items()):
            if not inside.endswith(_COMPILED):
                wheel.write(file, inside)
    return path
