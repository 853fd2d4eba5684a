"""The bounds of pyproject.toml and the pins that the tests run on agree."""

import re
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.version import Version

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]


def pinned(file, package):
    """A package has several pins where they differ between versions of Python."""
    lines = [line for line in (ROOT / file).read_text().splitlines() if not line.startswith("#")]
    pins = [re.fullmatch(r"([\w.-]+)==(\S+)( ;.*)?", line).group(1, 2) for line in lines]
    return [Version(version) for name, version in pins if name == package]


@pytest.mark.parametrize(
    ("file", "extra"),
    [("requirements.txt", []), ("requirements-dev.txt", EXTRAS["dev"] + EXTRAS["dask"])],
)
def test_the_pins_satisfy_the_project(file, extra):
    for wanted in map(Requirement, PROJECT["dependencies"] + extra):
        versions = pinned(file, wanted.name)
        assert versions, wanted
        assert all(version in wanted.specifier for version in versions), wanted


@pytest.mark.parametrize("file", ["requirements.txt", "requirements-dev.txt"])
@pytest.mark.parametrize("package", ["streamlit", "plotly"])
def test_packages_whose_internals_are_used_are_bound_to_the_tested_minor_version(package, file):
    (pin,) = pinned(file, package)
    (wanted,) = (r for r in map(Requirement, PROJECT["dependencies"]) if r.name == package)
    minor = f">={pin.major}.{pin.minor},<{pin.major}.{pin.minor + 1}"
    assert wanted.specifier == SpecifierSet(minor)
