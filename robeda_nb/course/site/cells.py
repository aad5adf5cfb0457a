"""A notebook's cells as HTML."""

import base64
import mimetypes
import re
from html import escape, unescape
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup
from latex2mathml.converter import convert
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from robeda_nb.base.errors import InputError

NEEDS_PYTHON = "needs-python"  # the tag of a cell that the site leaves out
ON_THE_SITE = "on_the_site"  # in a cell's metadata: what the site has in place of its source


def for_the_site(notebook: Any) -> Any:
    """A cell that needs Python stays as an empty one, so that the page can say so."""
    for cell in notebook.cells:
        cell.source = "" if needs_python(cell) else cell.metadata.get(ON_THE_SITE, cell.source)
    return notebook


def needs_python(cell: Any) -> bool:
    return NEEDS_PYTHON in cell.metadata.get("tags", [])


class _Renderer(IPythonRenderer):
    """Mathematics becomes MathML, which needs no script and no font from elsewhere."""

    def inline_math(self, body: str) -> str:
        return _mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return _mathml(body, "block")

    def image(self, text: str, url: str, title: str | None = None) -> str:
        """Its address is left as it is, for `_picture` to follow."""
        words = unescape(re.sub("<.*?>", "", text))
        return f'<img alt="{escape(words)}" src="{escape(url)}">'


def _mathml(tex: str, display: str) -> str:
    try:
        return convert(tex, display=display)
    except Exception:  # its errors have no common base
        return f"<code>{escape(tex)}</code>"


def prose_of(cell: Any, notebook: Path) -> BeautifulSoup:
    """A markdown cell, with its pictures inside it."""
    renderer = _Renderer(escape=False, exclude_anchor_links=True)
    soup = BeautifulSoup(MarkdownWithMath(renderer).render(cell.source), "html.parser")
    for image in soup.find_all("img", src=True):
        image["src"] = _picture(str(image["src"]), cell, notebook)
    for wide in soup.select("table, math[display=block]"):
        wide.wrap(soup.new_tag("div", attrs={"class": "rb-wide", "tabindex": "0"}))
    return soup


def _picture(address: str, cell: Any, notebook: Path) -> str:
    parts = urlsplit(address)
    if parts.scheme == "data":
        return address
    name = unquote(parts.path)
    if parts.scheme == "attachment" and cell.get("attachments", {}).get(name):
        kind, content = next(iter(cell.attachments[name].items()))
        return f"data:{kind};base64,{content}"
    path, kind = notebook.parent / name, mimetypes.guess_type(name)[0] or ""
    if parts.scheme or parts.netloc or not kind.startswith("image/") or not path.is_file():
        raise InputError(
            f"{notebook} shows the picture {address}, which is not a file here. The site loads "
            "nothing from elsewhere, so save it beside the notebook or paste it into the cell."
        )
    return f"data:{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"


def code_html(cell: Any) -> str:
    """Its source, for the page to fold away, and then its outputs."""
    outputs = "\n".join(map(_output_html, cell.outputs))
    is_hidden = cell.metadata.get("jupyter", {}).get("source_hidden")
    if is_hidden or " data-question=" in outputs:  # a teacher's rb.ask has its answer in it
        return outputs
    return f'<pre class="rb-source" tabindex="0"><code>{escape(cell.source)}</code></pre>{outputs}'


def _output_html(output: Any) -> str:
    if output.get("name") == "stderr":  # warnings name files on the machine that ran them
        return ""
    data = output.get("data") or {"text/plain": output.get("text", "")}
    if "text/html" in data:
        html = data["text/html"]
        is_interactive = "rb-saved" in html or 'class="rb-ask"' in html
        return html if is_interactive else f'<div class="rb-wide" tabindex="0">{html}</div>'
    pictures = {kind: data[kind] for kind in ("image/png", "image/jpeg") if kind in data}
    if "image/svg+xml" in data:
        pictures["image/svg+xml"] = base64.b64encode(data["image/svg+xml"].encode()).decode()
    for kind, content in pictures.items():
        return f'<img alt="The figure that this code draws" src="data:{kind};base64,{content}">'
    if "text/markdown" in data:
        return MarkdownWithMath(_Renderer(escape=False)).render(data["text/markdown"])
    text = data.get("text/plain", "")
    return f'<pre tabindex="0"><samp>{escape(text)}</samp></pre>' if text else ""
