import os
import shutil

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

collect_ignore = ["data"]  # nbval would run the students' notebooks there


def program(*names):
    """The path of an outside program. Without it a test skips, except in CI, where it fails."""
    for name in names:
        if path := shutil.which(name):
            return path
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not on the PATH")


@pytest.fixture(scope="session")
def ngspice():
    return program("ngspice")


@pytest.fixture(scope="module")  # Playwright keeps an event loop running, which other modules must not inherit
def browser():
    from tests.browser import CHROMIUM_NAMES, chromium

    with chromium(program(*CHROMIUM_NAMES)) as running:
        yield running


def pytest_configure(config):
    # The tests run in parallel, and their matrices are small: more threads would only fight over the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Leave out browsers, notebooks and tests marked slow.")
    parser.addoption("--thorough", action="store_true", help="Try each problem and drill on 200 draws, not 50.")


@pytest.fixture
def draws(request):
    """How many ids a problem is tried on, and how many seeds a drill."""
    return 200 if request.config.getoption("thorough") else 50


def pytest_collection_modifyitems(config, items):
    def is_quick(item):
        browsers = {"browser", "firefox"} & set(getattr(item, "fixturenames", ()))
        return not (browsers or item.get_closest_marker("slow") or item.path.suffix == ".ipynb")

    items.sort(key=lambda item: item.path.name != "test_site.py")  # the longest job first, so that none waits for it
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[item for item in items if not is_quick(item)])
        items[:] = filter(is_quick, items)
