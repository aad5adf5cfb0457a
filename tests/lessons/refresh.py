"""Run the notebooks and store their outputs: `make lessons`, or name some of them."""

import re
import sys
from pathlib import Path

import nbformat

from robeda_nb.course.editions import EDITION, edition_of
from robeda_nb.course.launch import notebooks
from robeda_nb.course.running import executed, read_notebook
from tests.lessons.drawings import attachment


def without_live_parts(html):
    """Jupyter strips these from a notebook that it does not trust, so they would only be bulk."""
    return re.sub(r'<(script|style)\b.*?</\1>|<img .*?>| data-question=".*?"', "", html, flags=re.S)


if __name__ == "__main__":
    for path in list(map(Path, sys.argv[1:])) or notebooks():
        notebook = executed(read_notebook(path), path.resolve())
        notebook.metadata.language_info = {"name": "python"}
        notebook.metadata[EDITION] = edition_of(notebook)
        for cell in notebook.cells:
            if names := re.findall(r"\(attachment:(.+?)\)", cell.source):
                cell.attachments = {name: attachment(name) for name in names}
            for data in (output.get("data", {}) for output in cell.get("outputs", [])):
                # A stored widget has no kernel. Its picture stands in until the cell is run.
                data.pop("application/vnd.jupyter.widget-view+json", None)
                if re.search('class="rb-(asleep|ask)"', data.get("text/html", "")):
                    data["text/html"] = without_live_parts(data["text/html"])
        nbformat.write(notebook, path)
        print(path.name)
