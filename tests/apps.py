"""Reading and working a page under AppTest."""

import json

import numpy as np
import pandas as pd
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from evtcore import Sample
from evtcore.io import Reading
from tailpath.state.file_import import FileImport
from tailpath.state.samples import Upload


def upload_of(values, column):
    return Upload("f.csv", Reading(Sample(values), (), [], column, "", {}))


def on_file(open_page, page, frame, **query):
    """A page on a table that was uploaded as f.csv."""
    app = open_page(page, upload="1", **query)
    session(app).read(FileImport.of("f.csv", frame.to_csv(index=False).encode()))
    return checked(app.run())


def book(n=900, lines=("Fire", "Motor", "Marine")):
    """Dated claims of several lines, of which the first has the heaviest tail."""
    random = np.random.default_rng(3)
    line = random.choice(lines, n)
    paid = 100 * random.uniform(size=n) ** -np.where(line == lines[0], 0.9, 0.3)
    days = np.datetime64("2001-01-01") + np.sort(random.integers(0, 3650, n))
    costs = np.where(np.arange(n) % 50, np.sqrt(paid) * random.uniform(1, 2, n), np.nan)
    amounts = {"paid": paid.round(3), "costs": costs.round(3)}
    return pd.DataFrame({"date": days, "line": line, **amounts})


def checked(app):
    assert not app.exception
    return app


def _bare_page():
    from tailpath.server.session import attended
    from tailpath.ui.page import open_page

    with attended():
        open_page("Title", "Question")


def attended_page(**query):
    """The frame of a page as `app.main` runs it, which AppTest's `switch_page` passes over."""
    app = AppTest.from_function(_bare_page, default_timeout=60)
    app._bidi_component_manager = BidiComponentManager()
    app.query_params.update(query)
    return checked(app.run())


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
