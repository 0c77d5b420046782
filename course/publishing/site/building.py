"""The build, from notebooks to static pages with Sphinx and MyST-NB."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from nbformat import NotebookNode

from course import workspace
from course.errors import CourseError
from course.publishing.site import running, sources
from course.publishing.site.folder import publish, written_before

Progress = Callable[[str], object]


def build(
    folder: Path,
    solutions: bool = False,
    *,
    draft: bool = False,
    source: str | None = None,
    progress: Progress = lambda line: None,
) -> Path:
    """Run the notebooks that have changed, and write the site into ``folder``. Returns its front page.

    A ``draft`` is quicker, because its explorers have fewer stops. ``source`` is the web address at which readers can
    get the course itself.
    """
    if source is not None and not re.fullmatch(r"https?://[^\s<>\\/][^\s<>\\]*", source):
        raise CourseError(f"The source must be a web address that starts with https://, not {source!r:.60}.")
    old_files = written_before(folder)
    parts = ["notebooks", "exercises"] + ["solutions"] * solutions
    paths = [path for part in parts for path in sorted((workspace.material() / part).glob("*.ipynb"))]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        pages, html = Path(scratch, "pages"), Path(scratch, "html")
        sources.write(_run_all(paths, folder, html, draft, progress), pages, source)
        progress("Writing the pages.")
        sphinx = [sys.executable, "-m", "sphinx", "--quiet", "--no-color", "--fail-on-warning"]
        sphinx += ["--doctree-dir", f"{scratch}/trees"]
        done = subprocess.run([*sphinx, pages, html], capture_output=True, encoding="utf-8", errors="replace")
        if done.returncode:
            raise CourseError(f"Sphinx could not build the site, and {folder} is as it was:\n{done.stderr[-3000:]}")
        publish(html, folder, old_files)
    return folder / "index.html"


def _run_all(
    paths: list[Path], last_site: Path, site: Path, draft: bool, progress: Progress
) -> dict[Path, NotebookNode]:
    notebooks: dict[Path, NotebookNode] = {}
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    try:
        jobs = {pool.submit(running.with_outputs, path, last_site, site, draft): path for path in paths}
        for count, job in enumerate(as_completed(jobs), 1):
            place = jobs[job].relative_to(workspace.material())
            notebooks[place], ran = job.result()
            progress(f"{count:>2} of {len(paths)}  {place.as_posix()}{'' if ran else ' (unchanged)'}")
    finally:
        pool.shutdown(cancel_futures=True)  # after a fault or Ctrl+C, the rest need not run
    return notebooks
