"""Scenes and sliders as the JSON that the browser reads.

Arrays travel apart from the figure, under a hash of their content. Equal arrays are thus sent
once, a frame leaves out those that the page already has, and the browser sees what has moved.
"""

import base64
import hashlib
import math
from collections.abc import Container
from typing import Any

import numpy as np

from evtcore.parameters import Parameter
from evtcore.plotting.chart import Numbers
from evtcore.plotting.render import figure
from tailpath.scenes.scene import Scene, Slider

Json = dict[str, Any]


def short_hash(content: object) -> str:
    data = content if isinstance(content, bytes) else repr(content).encode()
    return hashlib.sha256(data).hexdigest()[:16]


def scene_json(scene: Scene, known: Container[str] | None = None, *, alone: bool = False) -> Json:
    """The whole scene; or, given the arrays that the page has, a lighter frame of a drag.

    A frame that is also drawn `alone`, and not only over the page's chart, keeps all its layout.
    """
    arrays: Json = {}

    references: dict[int, Json] = {}

    def refer(array: Numbers) -> Json:
        if id(array) not in references:
            references[id(array)] = pack(array)
        return references[id(array)]

    def pack(array: Numbers) -> Json:
        exact = np.ascontiguousarray(array, dtype="<f8")
        name = short_hash(exact.tobytes())
        if name not in arrays and (known is None or name not in known):
            sent = exact if known is None else _for_the_eye(exact)
            arrays[name] = {"bytes": sent.itemsize, "base64": base64.b64encode(sent.data).decode()}
        return {"array": name, "columns": exact.shape[1] if exact.ndim == 2 else 0}

    spec = figure(scene.chart)
    return {
        "traces": [
            {key: refer(v) if isinstance(v, np.ndarray) else v for key, v in trace.items()}
            for trace in spec["data"]
        ],
        "layout": {
            key: part
            for key, part in spec["layout"].items()
            if known is None or alone or key == "shapes" or key[1:].startswith("axis")
        },
        "arrays": arrays,
        "readouts": [readout._asdict() for readout in scene.readouts],
        "reading": scene.reading,
        "warning": scene.warning,
        "headline": scene.headline,
        "caveat": scene.caveat,
    }


def _for_the_eye(array: Numbers) -> Numbers:
    """Half the bytes, unless float32 cannot hold the values or tell them apart."""
    finite = abs(array[np.isfinite(array)])
    if finite.size and not (1e-30 < finite.max() < 1e30 and finite.min() < 0.99 * finite.max()):
        return array
    return array.astype("<f4")


def slider_json(slider: Slider) -> Json:
    parameter = slider.parameter
    return {
        "name": slider.name,
        "symbol": parameter.symbol,
        "meaning": parameter.meaning,
        "value": slider.value,
        "track": slider.track,
        "step": slider.step,
        "disabled": slider.disabled,
        "skip": slider.skip,
        "gaps": slider.gaps,
        "domain": domain_json(parameter),
    }


def domain_json(parameter: Parameter) -> Json:
    return {
        "low": parameter.low if math.isfinite(parameter.low) else None,
        "high": parameter.high if math.isfinite(parameter.high) else None,
        "openLow": parameter.open_low,
        "openHigh": parameter.open_high,
        "integer": parameter.integer,
    }
