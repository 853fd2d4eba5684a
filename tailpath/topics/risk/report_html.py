"""The report as one HTML file that needs no network."""

from collections.abc import Iterator
from datetime import date
from html import escape

from evtcore.checks.finding import amount
from evtcore.plotting.render import figure
from evtcore.plotting.theme import INK
from evtcore.risk.fit import METHODS
from evtcore.rules.choose import RULES
from tailpath.assets import ASSETS
from tailpath.scenes.scene import Scene
from tailpath.scenes.tables import Table
from tailpath.state.samples import TAIL_NAMES
from tailpath.state.view import View
from tailpath.topics.laws.scenes import law_charts
from tailpath.topics.risk import scenes as risk
from tailpath.topics.risk import tables as risk_tables
from tailpath.topics.risk.clustering import clustering_tables
from tailpath.topics.risk.code import report_script
from tailpath.topics.risk.report_json import numbers
from tailpath.topics.risk.request import METHOD_NOTES, RiskRequest, caveats

_LEFT_OUT_SHOWN = 200
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:"


def _chart(title: str, scene: Scene, height: int = 330) -> str:
    from plotly.io import to_html

    spec = figure(scene.chart)
    font = {"size": 12, "color": INK, "family": "Helvetica, Arial, sans-serif"}
    spec["layout"] |= {"width": 680, "height": height, "font": font, "template": {}}
    drawn = to_html(
        spec,
        config={"staticPlot": True},
        include_plotlyjs=False,
        full_html=False,
        validate=False,
        default_height=f"{height}px",
    )
    return f"<figure><h2>{escape(title)}</h2>{drawn}<p>{escape(scene.reading)}</p></figure>"


def _receipt(view: View) -> Iterator[str]:
    found, source = numbers(view), view.source
    data, upload = found["data"], source.upload
    rows = [
        ("Source", source.title + (f", seed {source.seed}" if source.parent else "")),
        ("How it was read", upload.reading.how if upload else ""),
        ("Credit", source.about.get("credit", "")),
        ("Values read", f"{data['values_read']:,}"),
        ("Sum", format(data["sum"], ",.15g") if isinstance(data["sum"], float) else "infinite"),
        ("Largest five", "; ".join(format(value, ",.15g") for value in data["largest"])),
        ("Left out", f"{data['left_out']:,}" if data["left_out"] else "nothing"),
        ("Remedies", "; ".join(data["remedies"])),
        ("Analysed", f"n = {found['n']:,}, {TAIL_NAMES[source.tail]}"),
        ("SHA-256 of the file", data["file_sha256"]),
        ("SHA-256 of the values read", f"{data['values_sha256']} (as little-endian float64)"),
    ]
    yield Table("The data", (), [row for row in rows if row[1]]).to_html()
    if upload and len(upload.reading.left_out):
        cells = upload.reading.left_out[:_LEFT_OUT_SHOWN]
        listed = [(f"{cell.row:,}", cell.text[:200], cell.reason) for cell in cells]
        more = len(upload.reading.left_out) - len(cells)
        caption = f"And {more:,} more, which `tailpath inspect` lists." * bool(more)
        yield Table("Left out", ("Row", "Cell", "Reason"), listed, caption).to_html()
    given = found["settings"]
    given["dependent"] = "yes" if given["dependent"] else "no"
    hidden = () if given.pop("layer_asked") else ("retention", "width")
    settings = (
        (n.replace("_", " "), v) for n, v in given.items() if v is not None and n not in hidden
    )
    written = "; ".join(f"{n} = {v if isinstance(v, str) else amount(v)}" for n, v in settings)
    made = ", ".join(f"{name} {number}" for name, number in found["versions"].items())
    yield Table("Settings and versions", (), [("Settings", written), ("Versions", made)]).to_html()


def _methods(view: View) -> Iterator[str]:
    method = RiskRequest.of(view).method
    yield "<h2>Methods</h2>"
    for name in dict.fromkeys((method, "automatic", "hill")):
        yield f"<p><b>{METHODS[name]}.</b> {escape(METHOD_NOTES[name])}</p>"
    for rule in RULES.values():
        yield f"<p><b>{escape(rule.title)}.</b> {escape(f'{rule.summary} {rule.reference}.')}</p>"


def as_html(view: View, *groups: Table) -> str:
    from plotly.offline import get_plotlyjs

    scene = risk.return_levels(view)
    title = escape(view.settings.title or f"Tail risk: {view.source.title}")
    found = "".join(f"<li>{escape(finding.message)}</li>" for finding in caveats(view))
    body = [
        f"<header><h1>{title}</h1><p>Made with Tailpath on {date.today()}</p></header>",
        f'<p class="answer">{escape(scene.headline)}</p>',
        f'<p class="caveat">{escape(scene.caveat)}</p>' * bool(scene.caveat),
        f"<p>Method: {escape(risk.method_name(RiskRequest.of(view)))}. {escape(scene.reading)}</p>",
        f"<h2>Findings</h2>{f'<ul>{found}</ul>' if found else '<p>No check found a fault.</p>'}",
        *(table.to_html() for table in groups),
        risk_tables.measures_table(view).to_html(),
        _chart("Return level against return period", scene),
        risk_tables.periods_table(view).to_html(),
        _chart("γ, beside each method and classical rule", risk.against_rules(view), 340),
        risk_tables.rules_table(view).to_html(),
        _chart("The fitted tail over all the data", risk.fitted_tail(view)),
        _chart("How each measure moves with k", risk.against_k(view), 600),
        *(table.to_html() for table in clustering_tables(view)),
        risk_tables.tests_table(view).to_html(),
        *(_chart(title, make(view)) for title, make in law_charts(view).values()),
        *_receipt(view),
        *_methods(view),
        "<h2>To reproduce</h2><p>Run this where the data's file can be found.</p>",
        f'<pre><code id="script">{escape(report_script(view))}</code></pre>',
    ]
    style = (ASSETS / "report.css").read_text(encoding="utf-8")
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{title}</title><style>{style}</style>"
        f"<script>{get_plotlyjs()}</script></head><body>{chr(10).join(body)}</body></html>\n"
    )
