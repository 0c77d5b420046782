"""Leaving out of a page what makes sense only where its cells can be run."""

import re

import nbformat
from nbformat import NotebookNode

_RUN_ME = re.compile(r"; run this cell[^<.]*|(?<=<small>)Run this cell[^<]*")
_TYPE_ID = re.compile(r" ?Type your id below.*?\.(?=\s+[A-Z]|\s*$)")
_ONLY_ASKS = re.compile(r"\w+ = homework\.given\(\d+\)")
_ONLY_TO_READ = (
    "> This copy has the practice numbers and the hints, and marks nothing. For numbers of your own, "
    "and marks that say which slip you made, [open it in JupyterLab](../index.md#in-jupyterlab)."
)


def reword(notebook: NotebookNode) -> None:
    """Use the words that a cell keeps for the website. Mark what is not for paper, for print.css to leave out."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _TYPE_ID.sub("", cell.metadata.get("course", {}).get("website", cell.source))
        elif cell.cell_type == "code":
            cell.metadata["tags"] = [*cell.metadata.get("tags", ()), *_tags(cell.source)]
            for data in (output.get("data", {}) for output in cell.outputs):
                for kind in {"text/html", "text/markdown"} & data.keys():
                    data[kind] = _RUN_ME.sub(r'<span class="course-on-screen">\g<0></span>', data[kind])


def only_to_read(blank: NotebookNode) -> None:
    """Say that a blank set, once it is reworded, cannot be answered here, and take away what would check it."""
    for index, cell in enumerate(blank.cells):
        tags = cell.metadata.get("tags", ())
        if "begins" in tags:
            blank.cells[index] = nbformat.v4.new_markdown_cell(_ONLY_TO_READ, id=cell.id)
        elif "checks" in tags or "gives" in tags:
            cell.metadata["tags"] = [*tags, "blank", "remove-input"]


def _tags(code: str) -> list[str]:
    if "homework = begin(" in code:
        return ["begins"]
    if code.startswith("homework.check("):
        return ["checks"]
    return ["gives"] if _ONLY_ASKS.fullmatch(code) else []
