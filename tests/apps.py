"""Reading and working a page under AppTest."""

import json

from evtcore import Sample
from evtcore.io import Reading
from tailpath.state.samples import Upload


def upload_of(values, column):
    return Upload("f.csv", Reading(Sample(values), (), [], column, "", {}))


def checked(app):
    assert not app.exception
    return app


def session(app):
    return app.session_state["session"]


def click(app, label):
    return checked(next(b for b in app.button if b.label.startswith(label)).click().run())


def components(app):
    return [json.loads(element.proto.json) for element in app.get("bidi_component")]


def sliders(app):
    return {s["symbol"]: s for data in components(app) for s in data.get("sliders", ())}


def type_in(app, name, text):
    """Send what the browser does when a number box is left."""
    (box,) = (e for e in app.get("bidi_component") if json.loads(e.proto.json).get("name") == name)
    number = session(app).live.acknowledged + 1
    event = {"kind": "type", "name": name, "text": text, "steps": 0, "number": number}
    states = app._tree.get_widget_states()
    states.widgets.add(id=box.proto.id, json_value=json.dumps({"events": [event]}))
    return checked(app._run(states))


def paste(app, text):
    app.text_area[0].set_value(text)
    return click(app, "Read these values")
