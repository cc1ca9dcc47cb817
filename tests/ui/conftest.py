import shutil

import pytest

from workbench.core.home import home
from workbench.ui import recalculation
from workbench.ui.application import open_window
from workbench.ui.widgets.focus import focus_main
from workbench.ui.workspaces import demo_workspace, workspace_for


@pytest.fixture(autouse=True)
def quick_machine(monkeypatch):
    """An edit and its results are drawn together, however busy this machine is. `test_recalculation` has the rest."""
    monkeypatch.setattr(recalculation, "PATIENCE_SECONDS", 60)


@pytest.fixture(scope="session")
def made_demo(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WORKBENCH_HOME", str(tmp_path_factory.mktemp("demo")))
        return demo_workspace()


@pytest.fixture
def launch(qtbot, request):
    """Opens the main window: on the demo, or on case folders, files or a workspace. It begins on `page`."""
    windows = []

    def opened(*paths, case=None, page="resource"):
        if not paths and not list(home().glob("Demo.*")):
            shutil.copy(request.getfixturevalue("made_demo"), home())
        workspace, warnings = workspace_for(paths) if paths else (None, [])
        window = open_window(workspace, case, warnings)
        windows.append(window)
        window.resize(1366, 740)  # the test platform's screen is smaller than any laptop's
        if page:
            window.pages.show_page(page)
            focus_main(window.pages)
        with qtbot.waitActive(window):
            window.activateWindow()
        return window

    yield opened
    for window in windows:
        window.close()
        window.deleteLater()
