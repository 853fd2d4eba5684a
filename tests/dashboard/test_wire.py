"""The browser's scripts are checked against types/wire.d.ts, so it must say what Python sends."""

import base64
import json
import re
import zlib
from pathlib import Path

from apps import components, paste, session, type_in

from tailpath.server.frame_stream import rounded

DECLARED = (Path(__file__).parents[2] / "types" / "wire.d.ts").read_text(encoding="utf-8")


def fields(interface):
    pattern = rf"interface {interface}(?: extends (.+?))? \{{\n(.*?)\n  \}}"
    bases, body = re.search(pattern, DECLARED, re.DOTALL).groups(default="")
    own = set(re.findall(r"^    (\w+):", body, re.MULTILINE))
    return own.union(*map(fields, re.findall(r"\w+", bases)))


def test_python_sends_the_fields_that_are_declared(open_page, monkeypatch):
    monkeypatch.setattr("tailpath.server.offline.chart_file._SECONDS", 1e-9)
    app = open_page("rho")
    chart = next(data for data in components(app) if "traces" in data)
    group = next(data for data in components(app) if "sliders" in data)
    slider = group["sliders"][0]
    asked = (chart["revision"], slider["name"], [slider["value"] + 0.25], [chart["name"]])
    (frame,) = session(app).live.frames(*asked)
    refused = components(type_in(open_page("simulate"), "n", "many"))
    pasted = components(paste(open_page("data"), "a,b\n1.5,2\n2.5,7\n4,9"))
    progress, *_, file = session(app).live.offline(chart["revision"], chart["name"], "delta")
    packed = base64.b64decode(re.search(r'id="recording">(.*?)<', file["html"])[1])
    heading, still = map(json.loads, zlib.decompress(packed).splitlines()[:2])
    sent = {
        "Progress": progress,
        "Recording": heading,
        "Track": heading["sliders"][0],
        "Still": still,
        "Picker": next(data for data in pasted if "first-rows" in data.get("name", "")),
        "Page": refused[0],
        "Refusal": refused[0]["refusal"],
        "Box": next(data for data in refused if "label" in data),
        "Chart": chart,
        "Readout": chart["readouts"][0],
        "ArrayReference": chart["traces"][0]["x"],
        "PackedArray": next(iter(chart["arrays"].values())),
        "RoundedArray": next(iter(rounded(frame, {})["scenes"][chart["name"]]["arrays"].values())),
        "Sliders": group,
        "Slider": slider,
        "Domain": slider["domain"],
        "Frame": frame,
        "Scene": frame["scenes"][chart["name"]],
    }
    assert {name: set(data) for name, data in sent.items()} == {name: fields(name) for name in sent}
