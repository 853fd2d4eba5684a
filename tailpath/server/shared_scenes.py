"""The latest scenes and frames, so that a class on one link has each computed only once."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable

from tailpath.scenes.scene import SceneMaker
from tailpath.server.wire import Json
from tailpath.state.view import View

_MOST_BYTES = 48_000_000
_BYTES_BESIDE_ARRAYS = 30_000

_kept: OrderedDict[Hashable, Json] = OrderedDict()
_bytes = 0
_lock = threading.Lock()


def _size(scene: Json) -> int:
    return _BYTES_BESIDE_ARRAYS + sum(len(array["base64"]) for array in scene["arrays"].values())


def shared(make: SceneMaker, view: View, key: Hashable, compute: Callable[[], Json]) -> Json:
    """The JSON of a scene, which its callers must leave as it is. `key` covers the whole view.

    Nothing is kept that could hold what belongs to one tab: a file, a study, or whatever a closure
    has enclosed.
    """
    global _bytes
    if view.upload or view.results or getattr(make, "__closure__", ()) is not None:
        return compute()
    with _lock:
        if (key := (make, key)) in _kept:
            _kept.move_to_end(key)
            return _kept[key]
    scene = compute()
    with _lock:
        if key not in _kept:
            _kept[key] = scene
            _bytes += _size(scene)
        while _bytes > _MOST_BYTES:
            _bytes -= _size(_kept.popitem(last=False)[1])
    return scene
