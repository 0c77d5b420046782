"""The pages that Sphinx is given: the theme, the reference pages, the notebooks that have run and their slides."""

import shutil
from collections.abc import Mapping
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from course import workspace
from course.publishing.deck import has_slides
from course.publishing.site import handout, no_kernel

_THEME = Path(__file__).parent / "theme"


def write(notebooks: Mapping[Path, NotebookNode], pages: Path, source: str | None = None) -> None:
    """Fill ``pages``. Each notebook's key is its place in the course, such as notebooks/05_butterworth.ipynb."""
    shutil.copytree(_THEME, pages, ignore=shutil.ignore_patterns("__pycache__"))
    _share_canvas(pages / "static")
    (pages / "docs").mkdir()
    for name in workspace.REFERENCE:
        shutil.copy(workspace.material() / name, pages / name)
    for path, notebook in notebooks.items():
        if path.parent.name == "solutions":
            notebook.cells[0].source = notebook.cells[0].source.replace("# Problem set", "# Solutions", 1)
        no_kernel.reword(notebook)
        if path.parent.name == "exercises":
            no_kernel.only_to_read(notebook)
        if path.parent.name == "notebooks" and has_slides(notebook):
            (pages / f"extra/slides/{path.stem}.html").write_text(handout.page(notebook, path.stem), encoding="utf-8")
        (pages / path).parent.mkdir(exist_ok=True)
        nbformat.write(_folded(notebook), pages / path)
    front = (pages / "index.md").read_text("utf-8")
    if source:
        front = front.replace("Get a copy of the course", f"[Get a copy of the course](<{source}>)")
    if (pages / "solutions").exists():
        front += "\n```{toctree}\n:caption: Worked solutions\n:glob:\n:maxdepth: 1\n\nsolutions/*\n```\n"
    (pages / "index.md").write_text(front, encoding="utf-8")


def _share_canvas(static: Path) -> None:
    """The notebook's own painter, as a plain script, since a page on disk may not load a module."""
    live = Path(workspace.__file__).parent / "explorers" / "live"
    module = (live / "canvas.js").read_text("utf-8").replace("export default", "return")
    (static / "canvas.js").write_text(f"const courseCanvas = (() => {{\n{module}}})();\n", encoding="utf-8")
    shutil.copy(live / "canvas.css", static)


def _folded(notebook: NotebookNode) -> NotebookNode:
    """Code that is folded in JupyterLab is left out, or folded if it shows nothing."""
    for cell in notebook.cells:
        if cell.cell_type == "code" and cell.metadata.pop("jupyter", {}).get("source_hidden"):
            cell.metadata["tags"] = [*cell.metadata.get("tags", ()), "remove-input" if cell.outputs else "hide-cell"]
    return notebook
