"""Rounded frames are true to a fraction of a pixel, and arrive one by one."""

import copy
import json
import zlib

import numpy as np
import pytest

from evtcore.plotting.chart import Axis, Chart, Curve
from tailpath.scenes.scene import Scene
from tailpath.server.frame_stream import gzipped, lines, rounded
from tailpath.server.wire import scene_json

X = np.arange(1.0, 1001)
WALK = 2 + np.random.default_rng(0).normal(0, 0.01, X.size).cumsum()


def frame_of(y, *panels):
    curves = [Curve(f"c{i}", "Curve", X, y, "#000", panel=i) for i in range(len(panels))]
    scene = Scene(Chart(Axis("k", (1, 1000), log=True), list(panels), curves), "", code=list)
    return {"value": 1, "scenes": {"path": scene_json(scene, set())}}


def sent(frame, spans, along="y"):
    (line,) = lines([rounded(frame, spans)])
    scene = json.loads(line, parse_constant=pytest.fail)["scenes"]["path"]
    return scene["arrays"][scene["traces"][0][along]["array"]]


def read(array):
    """As `types/wire.d.ts` describes it."""
    jumps, places = iter(array["jumps"]), []
    for letter in array["moves"]:
        if letter in "!#":
            places.append(next(jumps) if letter == "#" else np.nan)
        else:
            places.append(places[-1] + ord(letter) - ord("P"))
    values = np.array(places) * array["step"]
    return 10**values if array["log"] else values


@pytest.mark.parametrize(("offset", "unit"), [(0, 1), (0, 1e-200), (0, 1e200), (1e9, 1e-2)])
def test_a_curve_is_true_to_a_three_thousandth_of_its_axis(offset, unit):
    y = offset + unit * WALK
    y[[0, 7, 8, 500]] = np.nan, np.inf, np.nan, -np.inf
    frame = frame_of(y, Axis("y", (offset, offset + 4 * unit)))
    before = copy.deepcopy(frame)
    expected = np.where(np.isfinite(y), y, np.nan)
    np.testing.assert_allclose(read(sent(frame, {})), expected, rtol=0, atol=4 * unit / 3000)
    np.testing.assert_allclose(np.log10(read(sent(frame, {}, "x"))), np.log10(X), atol=3 / 3000)
    assert frame == before  # other tabs may be sent the same frame


def test_a_wild_value_keeps_its_size_and_leaves_its_neighbours_alone():
    y = WALK.copy()
    y[[3, 4, 9]] = 1e25, -1e25, 1e18
    np.testing.assert_allclose(read(sent(frame_of(y, Axis("y", (0, 4))), {})), y, rtol=1e-3)


def test_the_grid_suits_the_shortest_axis_on_which_a_curve_may_be_drawn():
    frame = frame_of(WALK, Axis("y", (0, 400)), Axis("y", (0, 4)))
    for spans, span in (({}, 4), ({"path yaxis linear": 0.04}, 0.04), ({"path yaxis log": 0}, 4)):
        assert span / 6000 < abs(read(sent(frame, spans)) - WALK).max() < span / 3000
    assert "base64" in sent(frame_of(WALK, Axis("y", (0, 4)), Axis("y", (1, 4), log=True)), {})


def test_each_frame_can_be_read_as_it_arrives_and_is_a_fifth_of_its_floats():
    frames = [frame_of(WALK + shift, Axis("y", (0, 4))) for shift in (0, 0.1, 0.2)]
    plain = list(lines(rounded(frame, {}) for frame in frames))
    reader = zlib.decompressobj(wbits=31)
    *chunks, end = gzipped(plain)
    assert [reader.decompress(chunk) for chunk in chunks] == plain
    assert (reader.decompress(end), reader.eof) == (b"", True)
    assert len(chunks[-1]) < 2 * 4 * X.size / 5
