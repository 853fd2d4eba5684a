"""Settings are declared once, with a type and a default, and the manual lists them all."""

import re
from pathlib import Path

import pytest

from tailpath.state.settings import DECLARED, IN_LINKS, Settings


@pytest.mark.parametrize(
    "change",
    [{"dleta": 0.5}, {"dleta": None}, {"go_to": "pages/risk.py"}, {"delta": "0.5"}, {"k": 2.5}],
)
def test_an_unknown_name_or_a_wrong_type_is_refused(change):
    with pytest.raises(TypeError, match=next(iter(change))):
        Settings().but(**change)


def test_a_setting_reads_as_its_default_until_it_is_chosen():
    chosen = Settings().but(period=50, delta=0, rules=False, fan=False, pins=())
    assert (Settings().period, chosen.period, chosen.but(period=None).period) == (200, 50, 200)
    assert chosen.chosen == {"period": 50, "delta": 0, "rules": False}


def test_settings_cannot_be_changed_in_place():
    with pytest.raises(AttributeError):
        Settings().delta = 1
    with pytest.raises(TypeError):
        Settings().chosen["delta"] = 1


def test_no_two_settings_share_a_name():
    declared = [getattr(found, "members", [found]) for found in vars(Settings).values()]
    assert sum(hasattr(each, "default") for group in declared for each in group) == len(DECLARED)


def test_the_manual_names_every_setting_of_a_link():
    text = (Path(__file__).parents[2] / "docs" / "links.md").read_text(encoding="utf-8")
    assert set(IN_LINKS) - set(re.findall(r"`(\w+)[`=]", text)) == set()
