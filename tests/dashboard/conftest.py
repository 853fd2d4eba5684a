from pathlib import Path
from weakref import WeakSet

import pytest
from apps import checked
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from evtcore.simulation.tally import STOPPED
from tailpath.server.study_runner import StudyRunner

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def _studies_end_with_their_test(monkeypatch):
    jobs, launch = WeakSet(), StudyRunner._launch

    def noted(*arguments):
        jobs.add(job := launch(*arguments))
        return job

    monkeypatch.setattr(StudyRunner, "_launch", noted)
    yield
    for job in list(jobs):
        job.stop(STOPPED)
    for job in list(jobs):
        job.thread.join()


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    """One run of the first page, from which AppTest learns the navigation."""
    # AppTest runs a script, and app.py only defines one, so call it from a script beside the pages.
    folder = tmp_path_factory.mktemp("app")
    (folder / "pages").symlink_to(ROOT / "pages")
    (folder / "start.py").write_text("import app\napp.main()\n")
    return checked(AppTest.from_file(str(folder / "start.py"), default_timeout=60).run())


@pytest.fixture
def open_page(home):
    """Open a page in a new tab, as a link does."""

    def opened(page, **query):
        app = AppTest.from_file(home._script_path, default_timeout=60)
        app._registered_pages = home._registered_pages
        app._bidi_component_manager = BidiComponentManager()  # spares a search of every package
        app.switch_page(f"pages/{page}.py")
        app.query_params.update(query)
        return checked(app.run())

    return opened
