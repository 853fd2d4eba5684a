"""The frames of a drag, made small enough for a slow link.

A frame is only looked at, so each curve is rounded to a fine grid along its axis. Neighbouring
points then differ by a few steps of that grid, and one letter says by how many.
`assets/web/scene.js` reads the letters.
"""

import base64
import json
import zlib
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from evtcore.plotting.chart import Numbers
from tailpath.server.wire import Json

# Along an axis. The error is then a tenth of a pixel in a panel of 400 pixels.
_STEPS = 2048
# Fewer points than this are sent as they are.
_FEW = 32
_GAP, _JUMP, _LEVEL, _REACH = ord("!"), ord("#"), ord("P"), 44


def lines(parts: Iterable[Json]) -> Iterator[bytes]:
    return (json.dumps(part, separators=(",", ":")).encode() + b"\n" for part in parts)


def gzipped(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """One stream, so that what a frame repeats of the last is nearly free. None is held back."""
    packer = zlib.compressobj(2, wbits=31)
    for chunk in chunks:
        yield packer.compress(chunk) + packer.flush(zlib.Z_SYNC_FLUSH)
    yield packer.flush()


def rounded(frame: Json, spans: Mapping[str, float]) -> Json:
    """A copy of a frame with its curves rounded.

    `spans` has the lengths of the axes on show, under keys such as "rho yaxis2 log". The grid
    suits both that axis and the one which the frame proposes.
    """
    if not frame["scenes"]:
        return frame
    scenes = frame["scenes"].items()
    return frame | {"scenes": {name: _scene(name, scene, spans) for name, scene in scenes}}


def _scene(chart: str, scene: Json, spans: Mapping[str, float]) -> Json:
    steps: dict[str, dict[bool, float]] = {}
    # A map does not follow a drag, so its arrays are left out.
    for trace in (trace for trace in scene["traces"] if trace["type"] == "scatter"):
        for along in "xy":
            if (name := trace[along]["array"]) not in scene["arrays"]:
                continue
            key = f"{along}axis{trace.get(f'{along}axis', along)[1:]}"
            kind, (low, high) = scene["layout"][key]["type"], scene["layout"][key]["range"]
            step = min(abs(high - low), spans.get(f"{chart} {key} {kind}", np.inf)) / _STEPS
            by_kind = steps.setdefault(name, {})
            by_kind[kind == "log"] = min(step, by_kind.get(kind == "log", step))
    return scene | {"arrays": {name: _array(scene["arrays"][name], steps[name]) for name in steps}}


def _array(packed: Json, steps: dict[bool, float]) -> Json:
    """`steps` has the step on linear axes under False, and on logarithmic ones under True."""
    (log, step), *others = steps.items()
    values = np.frombuffer(base64.b64decode(packed["base64"]), f"<f{packed['bytes']}")
    if others or values.size < _FEW or not 0 < step < np.inf:
        return packed
    return _on_grid(values.astype(float), float(f"{step:.2g}"), log)


def _on_grid(values: Numbers, step: float, log: bool) -> Json:
    with np.errstate(all="ignore"):
        levels = np.rint((np.log10(values) if log else values) / step)
        moves = levels.copy()
        moves[0] = np.nan
        moves[1:] -= levels[:-1]
    drawn, near = np.isfinite(levels), abs(moves) <= _REACH
    letters = np.where(near, _LEVEL + moves, np.where(drawn, _JUMP, _GAP)).astype(np.uint8)
    jumps = levels[drawn & ~near].tolist()
    return {"step": step, "log": log, "moves": letters.tobytes().decode(), "jumps": jumps}
