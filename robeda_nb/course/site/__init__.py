"""Notebooks as static web pages, whose questions and views need no kernel."""

from collections.abc import Callable
from pathlib import Path

from robeda_nb.base.errors import InputError
from robeda_nb.base.export import write_whole
from robeda_nb.course.classroom.keys import keys_in
from robeda_nb.course.launch import WORKBENCH, notebook_folder
from robeda_nb.course.running import all_executed, notebooks_in, read_notebook
from robeda_nb.course.site.cells import for_the_site
from robeda_nb.course.site.live import LIVE, build_live, check_tools
from robeda_nb.course.site.pages import INDEX, Chapter, Site


def build_site(
    folder: Path,
    report: Callable[[str], None],
    own: Path | None = None,
    is_live: bool = False,
    pyodide: Path | None = None,
) -> None:
    """Write a page for each of the lessons, or of a teacher's `own` notebooks, and an index.

    No page is written until every notebook has run.
    """
    if pyodide and not is_live:
        raise InputError("--pyodide is for the live notebooks. Add --live.")
    if is_live:
        check_tools(pyodide)
    root = own or notebook_folder()
    paths = notebooks_in(root)
    root = root.parent if root.is_file() else root
    if own and own.is_dir() and folder.resolve().is_relative_to(own.resolve()):
        raise InputError(f"{folder} is inside {own}, with the notebooks. Build the site elsewhere.")
    sources = [_source(path, root) for path in paths if path.name != WORKBENCH]

    # Our notebooks on the papers have no view, and the tests keep their stored outputs true.
    fresh = [each for each in sources if own or each.path.parent == root]
    run = all_executed([each.notebook for each in fresh], [each.path for each in fresh])
    for source, _ in zip(fresh, run, strict=True):
        report(f"Ran {source.path.name}")
    keys_in((each.path.stem, each.notebook) for each in sources)  # refuses a name used twice

    for address, html in Site(sources, is_live, is_ours=not own).pages().items():
        (folder / address).parent.mkdir(parents=True, exist_ok=True)
        write_whole(folder / address, html.encode())
    if is_live:
        report("Building JupyterLite")
        build_live(folder / LIVE, own or root, pyodide)
        report(f"Put {folder} on a web host, or try it with: python -m http.server -d {folder}")
    report(f"Open {folder / INDEX}")


def _source(path: Path, root: Path) -> Chapter:
    source = Chapter(path, path.relative_to(root), for_the_site(read_notebook(path)))
    if source.address == INDEX or source.relative.parts[0] == LIVE:
        raise InputError(
            f'The site keeps the names "index" and "{LIVE}" for itself. Rename {path}.'
        )
    return source
