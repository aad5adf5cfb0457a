"""Find the lessons, and start JupyterLab or the workbench."""

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from robeda_nb.base.errors import InputError

FIRST_LESSON = "01-start-here.ipynb"
WORKBENCH = "workbench.ipynb"
# Voila's page would fetch an icon font from a public host.
_NO_OTHER_HOST = "frame-ancestors 'self'; style-src 'self' 'unsafe-inline' blob: data:"


def notebook_folder() -> Path:
    """In the installed wheel, or in the checkout."""
    package = Path(__file__).resolve().parents[1]
    is_installed = (package / "notebooks").is_dir()
    return (package if is_installed else package.parent) / "notebooks"


def notebooks() -> list[Path]:
    """The lessons, the glossary and the workbench, and then the notebooks on the papers."""
    folder = notebook_folder()
    return [*sorted(folder.glob("*.ipynb")), *sorted(folder.glob("papers/*.ipynb"))]


def is_hidden(relative: Path) -> bool:
    """Such as Jupyter's checkpoints, and what a Mac adds to an archive."""
    return any(part.startswith((".", "__")) for part in relative.parts)


def copy_template(path: Path) -> Path:
    """A lesson for a teacher to rewrite."""
    target = path if path.suffix == ".ipynb" else path.with_name(f"{path.name}.ipynb")
    content = Path(__file__).with_name("template.ipynb").read_bytes()
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with target.open("xb") as copy:
            copy.write(content)
    except FileExistsError:
        raise InputError(f"{target} is there already. Choose another name.") from None
    return target


def open_lab(folder: Path, lessons: Path, options: Sequence[str]) -> None:
    """Open the first of the `lessons`, which are in the student's `folder` or under it."""
    from jupyterlab.labapp import main

    first = (lessons / FIRST_LESSON).relative_to(folder).as_posix()
    where = [f"--ServerApp.root_dir={folder.resolve()}", f"--LabApp.default_url=/lab/tree/{first}"]
    main([*where, *options])


def serve_workbench(options: Sequence[str]) -> None:
    """Voila shows the workbench without its code, to this computer alone unless told otherwise."""
    from voila.app import main

    defaults = {
        "--Voila.ip": "127.0.0.1",
        "--Voila.tornado_settings": repr({"headers": {"Content-Security-Policy": _NO_OTHER_HOST}}),
    }
    given = {option.partition("=")[0] for option in options}
    local = [f"{name}={value}" for name, value in defaults.items() if name not in given]
    with tempfile.TemporaryDirectory() as folder:
        notebook = shutil.copy(notebook_folder() / WORKBENCH, folder)
        main([str(notebook), *local, *options])
