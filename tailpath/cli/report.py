"""`tailpath report`: from a file and a few settings to the view that the report is made of."""

import argparse
import os
from hashlib import sha256
from pathlib import Path
from typing import Any

from evtcore import InputError, TailFit
from evtcore.dependence import checked_dependent
from evtcore.io import Document
from evtcore.io.document import load
from evtcore.k_grid import single_k
from evtcore.risk.fit import WITHOUT_K
from tailpath.cli.output import write_report
from tailpath.state.samples import Upload, require_tail
from tailpath.state.settings import IN_LINKS, WORDS, Settings
from tailpath.state.typed import one_line
from tailpath.state.view import View
from tailpath.topics.compare.answers import groups_data, groups_of_a_report, groups_table
from tailpath.topics.risk.report_html import as_html
from tailpath.topics.risk.report_json import as_json
from tailpath.topics.risk.request import RiskRequest, fit_of


def _settings(options: argparse.Namespace, names: tuple[str, ...]) -> Settings:
    values: dict[str, Any] = {
        "upload": True,
        "losses": options.losses,
        "dependent": options.dependent,
    }
    for name in names:
        if name in WORDS:
            values[name] = one_line(getattr(options, name) or "")
        elif (text := getattr(options, name)) is not None:
            values[name] = IN_LINKS[name].read([text], f"--{name.replace('_', '-')} is {{}}; give")
    if "k" in values and (method := values.setdefault("method", "hill")) in WITHOUT_K:
        raise InputError(f"The {method} method takes no --k; leave one of the two out.")
    if "threshold" in values and ("k" in values or values.get("method") in WITHOUT_K):
        raise InputError("--threshold takes the place of --k, for hill or gpd; leave one out.")
    if "run_length" in values and "peaks" not in values:
        raise InputError("--run-length says how to find the peaks of clusters; give --peaks too.")
    return Settings(values)


def run(options: argparse.Namespace, names: tuple[str, ...], arguments: dict[str, Any]) -> str:
    """Write the report or its numbers to the output, if there is one; give what to print."""
    settings, content = _settings(options, names), load(options.file)
    reading = Document(content).read(**arguments)
    if reading.open_question and not (settings.years or settings.per == "observation"):
        raise reading.open_question  # the dates would give the years
    upload = Upload(
        Path(options.file).name, reading, sha256(content).hexdigest(), path=options.file
    )
    view = View(settings, upload)
    require_tail(view.source)
    checked_dependent(view.wants_dependence, view.sample)
    if settings.k:
        single_k(settings.k, view.sample.n)
    asked, fit = RiskRequest.of(view), fit_of(view)
    if not isinstance(fit, TailFit):
        raise fit
    if settings.per == "year" and asked.years is None:
        raise InputError("A return level in years needs dates in the file; give --years.")
    if options.period:
        asked.return_level().of(fit)  # a period that was asked for and has no answer is an error

    groups = groups_of_a_report(view, reading.groups)
    more = {"groups": groups_data(groups)} if groups and options.json else {}
    printed = as_json(view, **more) if options.json else ""
    if options.output:
        path = Path(options.output)
        if os.path.exists(path) and path.samefile(Path(options.file).expanduser()):
            raise InputError("The output is the data's own file; give another name.")
        as_numbers = options.json and path.suffix.lower() not in (".html", ".htm")
        tables = [groups_table(view, groups)] if groups and not as_numbers else []
        write_report(path, printed if as_numbers else as_html(view, *tables))
    return printed
