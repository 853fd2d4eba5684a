"""The wheel and its command."""

import re
import subprocess
import sys
import sysconfig
import venv
import zipfile

import pytest

from benchmarks.browser import ROOT, dashboard, drag


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True, timeout=120)
    return next(folder.glob("*.whl"))


def test_the_wheel_installs_two_packages_only(wheel):
    with zipfile.ZipFile(wheel) as archive:
        tops = {name.split("/")[0] for name in archive.namelist()}
    assert {top for top in tops if not top.endswith(".dist-info")} == {"evtcore", "tailpath"}


def test_the_wheel_has_the_scripts_but_nothing_that_checks_them(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert "tailpath/_app/assets/web/chart.js" in names
    tooling = r"node_modules|\.test\.js$|\.ts$|(package.*|tsconfig|biome)\.json$"
    assert [name for name in names if re.search(tooling, name)] == []


def test_the_installed_command_opens_its_file_from_any_folder(wheel, visit, tmp_path):
    # A new environment gets the wheel, and borrows the dependencies so as to need no network.
    venv.create(tmp_path / "env", symlinks=True)
    scripts = tmp_path / "env" / "bin"
    install = ["-m", "pip", "--python", scripts / "python", "install", "--no-deps", "--no-index"]
    subprocess.run([sys.executable, *install, wheel], check=True, capture_output=True, timeout=120)
    (packages,) = (tmp_path / "env").glob("lib/python*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    (tmp_path / "elsewhere").mkdir()

    file = ROOT / "tests" / "io" / "files" / "losses.parquet"
    command = [str(scripts / "tailpath"), str(file), "--no-browser", "--port"]
    with dashboard(command, tmp_path / "elsewhere") as address:
        page = visit(address)
        assert "losses.parquet: loss" in page.locator(".tp-sample").inner_text()
        assert drag(page, "θ", seconds=0.2).changed > 0
        page.goto(f"{address}/gamma?example=oil")
        page.locator(".tp-sample").get_by_text("Oil price").wait_for()
        page.close()
