"""The library as it looks from a notebook or a console: names, help, printing and arrays."""

import ast
import copy
import doctest
import inspect
import io
import os
import pickle
import pydoc
import re
import subprocess
import sys
import typing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import evtcore as evt

ROOT = Path(__file__).parents[1]
MODULES = (evt, evt.estimators, evt.parents, evt.remedies)
SAMPLE = evt.parents.Burr().sample(400, seed=1)
DAYS = pd.date_range("2020-01-01", "2023-12-31")
FLOWS = evt.parents.Frechet().sample(DAYS.size, seed=2).values
FILE = "paid\nn/a ≈\n" + "".join(f"{1000 / rank**1.5:.4f}\n" for rank in range(1, 401))

RESULTS = {
    "sample": evt.Sample(FLOWS, FLOWS > 3, dates=DAYS),
    "path": evt.gamma_path(SAMPLE, evt.estimators.Excesses(alpha=3)),
    "path of an array": evt.gamma_path(np.array(SAMPLE)),
    "path at one k": evt.gamma_path(SAMPLE).only(50),
    "path of C": evt.scale_path(SAMPLE, k=[9, 4]),
    "path of rho": evt.rho_path(SAMPLE, evt.RhoEstimator.excesses()),
    "study": evt.monte_carlo(evt.parents.Burr(), 30, replications=40, seed=1),
    "study on a grid": evt.monte_carlo(evt.parents.Frechet(), 30, replications=4, k=[3, 9]),
    "table": evt.monte_carlo_table([evt.parents.Burr()], [30, 40], replications=4, seed=1),
    "search": evt.search_rho([evt.parents.Burr()], 30, seed=1, progress=lambda _: False),
    "pot fit": evt.pot_fit(FLOWS**9),
    "whole-sample fit": evt.whole_sample_pwm(FLOWS**9),
    "automatic fit": evt.fit_tail(SAMPLE),
    "fit of rho": evt.fit_rho(SAMPLE),
    "hill fit": evt.fit_tail(SAMPLE, 50),
    "gpd fit": evt.fit_tail(SAMPLE, 50, method="gpd"),
    "estimate": evt.fit_tail(FLOWS**9, 50).expected_shortfall(0.01),
    "reading": evt.read_sample(FILE.replace("paid", "損害 €").encode()),
    "finding": evt.check([3, 1, 4, 1, 5, 9, 2, 6, -9999])[0],
    "choice": evt.choose_k(evt.parents.Pareto().sample(200, seed=1), "guillou_hall"),
    "test": evt.tail_tests(SAMPLE, 50)[3],
    "discrete fit": evt.discrete_fit(np.ceil(FLOWS**3)),
    "comparison": evt.compare_tails({"<b>γ": SAMPLE, "損害": FLOWS}, 100),
    "trend": evt.tail_trend(SAMPLE, 50),
    "lognormal test": evt.lognormal_test(SAMPLE),
    "asymptotics": evt.gamma_asymptotics("ppwm", 0.75, rho=-1),
    "asymptotics of rho": evt.rho_asymptotics("goegebeur", -1),
    "error of rho": evt.rho_error("goegebeur", evt.parents.Burr(), n=99, k=[1, 9, 90]),
}

METHODS = {
    evt.EstimatorPath: "to_frame",
    evt.RhoEstimator: "spacings excesses preset presets with_delta",
    evt.TailFit: "quantile probability expected_shortfall chance return_level layer",
    evt.parents.Burr: "sf isf sample",
    type(RESULTS["study"]): "to_frame optimal",
    type(RESULTS["table"]): "to_frame",
    type(RESULTS["discrete fit"]): "to_frame plot",
    type(RESULTS["lognormal test"]): "to_frame plot",
    type(RESULTS["comparison"]): "to_frame plot",
    type(RESULTS["trend"]): "to_frame plot",
    evt.estimators.PORT: "quantile",
    type(RESULTS["pot fit"]): "bias",
    type(RESULTS["whole-sample fit"]): "moments",
    type(RESULTS["asymptotics"]): "amse optimal_k",
}
RESULT_CLASSES = {
    evt.TailFit if isinstance(result, evt.TailFit) else type(result) for result in RESULTS.values()
}
PUBLIC = {
    **{
        name: getattr(module, name)
        for module in MODULES
        for name in module.__all__
        if callable(getattr(module, name))
    },
    **{cls.__name__: cls for cls in RESULT_CLASSES},
    **{
        f"{cls.__name__}.{name}": getattr(cls, name)
        for cls, names in METHODS.items()
        for name in names.split()
    },
}
# Functions that compute no statistic of their own, and so have no formula to give.
WITHOUT_FORMULA = {"read_sample", "left_tail", "both_tails", "losses", "with_limit", "without"}


def sections(thing):
    """The parts of a NumPy-style docstring by their headings, with the opening under ""."""
    parts = re.split(r"^(\w+)\n-{3,}\n", inspect.cleandoc(thing.__doc__), flags=re.MULTILINE)
    return dict(zip(["", *parts[1::2]], parts[::2], strict=True))


def entries(section):
    heads = re.findall(r"^\*?(\w[\w, ]*) : \S", section, re.MULTILINE)
    return {name for head in heads for name in head.split(", ")}


@pytest.mark.parametrize("name", sorted(PUBLIC))
def test_every_public_name_has_a_full_docstring(name):
    thing = PUBLIC[name]
    parts = sections(thing)
    assert re.fullmatch(r"[A-Z][^\n]{20,}\.", parts[""].split("\n\n")[0])
    is_error = inspect.isclass(thing) and issubclass(thing, Exception)
    if thing in RESULT_CLASSES:
        example = next(result for result in RESULTS.values() if isinstance(result, thing))
        assert entries(parts["Attributes"])
        assert all(hasattr(example, field) for field in entries(parts["Attributes"]))
    if thing is evt.Sample or not (is_error or thing in RESULT_CLASSES):
        arguments = set(inspect.signature(thing).parameters) - {"self"}
        assert entries(parts.get("Parameters", "")) == arguments
        assert inspect.isclass(thing) or parts["Returns"].strip()
        assert "." in name or name in WITHOUT_FORMULA or parts["Notes"].strip()
    if name in evt.estimators.__all__:
        first_author = re.match(r"\w+", thing.reference)[0]
        assert parts["References"].startswith(first_author)


@pytest.mark.parametrize("name", sorted(PUBLIC))
def test_every_example_runs_as_a_user_would_paste_it(name):
    example = doctest.DocTestParser().get_doctest(
        sections(PUBLIC[name])["Examples"], {}, name, "", 0
    )
    assert any(step.want for step in example.examples)
    assert doctest.DocTestRunner().run(example).failed == 0


def test_help_opens_with_a_signature_that_one_can_read():
    opening = pydoc.plain(pydoc.render_doc(evt.gamma_path)).split("Estimate the tail index")[0]
    assert "Sample | ArrayLike" in opening
    assert len(opening) < 300
    classes = [thing for thing in PUBLIC.values() if inspect.isclass(thing)]
    methods = [
        method
        for cls in classes
        for name, method in inspect.getmembers(cls, inspect.isroutine)
        if not name.startswith("_") and not inspect.ismethoddescriptor(method)
    ]
    for thing in {*PUBLIC.values(), *methods} - {evt.InputError}:
        for argument in inspect.signature(thing).parameters.values():
            assert len(str(argument)) < 100, thing
        assert not re.search(r"numpy\.|typing\.|collections\.", str(inspect.signature(thing))), (
            thing
        )


def test_the_annotations_can_be_evaluated():
    for thing in PUBLIC.values():
        typing.get_type_hints(thing, localns={"pd": pd, "go": go})  # imported only when needed
    assert typing.get_type_hints(evt.gamma_path)["return"] is evt.EstimatorPath


@pytest.mark.parametrize("module", MODULES)
def test_completion_offers_the_public_names_only(module):
    assert dir(module) == sorted(module.__all__)


def test_an_estimate_prints_its_caveat():
    assert repr(evt.Estimate(2.0, 1.0, 3.0)) == "Estimate(value=2.0, lower=1.0, upper=3.0)"
    for show in (repr, str, format):
        assert "With gamma >= 1 the mean is infinite." in show(RESULTS["estimate"])


def test_everything_prints_on_a_western_console():
    with pytest.raises(evt.AmbiguousInput) as asked:
        evt.read_sample("a;b\n−1,234;x\n2,500;y\n17,000;z\n".encode())
    things = [
        RESULTS["reading"].left_out,
        RESULTS["reading"].findings,
        asked.value.choices,
        evt.RhoEstimator.spacings(),
        *(getattr(evt.estimators, name)() for name in evt.estimators.__all__),
        *evt.parents.PARENTS.values(),
        evt.parents.Serial(evt.parents.Burr()),
        *RESULTS.values(),
    ]
    code = "import pickle, sys\nfor thing in pickle.load(sys.stdin.buffer): print(thing, [thing])"
    printed = subprocess.check_output(
        [sys.executable, "-c", code],
        input=pickle.dumps(things),
        cwd=ROOT,
        env={**os.environ, "PYTHONIOENCODING": "cp1252"},
        timeout=120,
    ).decode("cp1252")
    for words in ("tau = 1, alpha = 3", "Fréchet (gamma = 0.25)", "rho = -1", "Anderson-Darling"):
        assert words in printed
    assert set(re.findall(r"\\u\w{4}", printed)) == {r"\u640d", r"\u5bb3"}  # the column's name


def test_every_sign_in_the_messages_is_spelled_out():
    sources = [path for path in (ROOT / "evtcore").rglob("*.py") if "plotting" not in path.parts]
    texts = [
        node.value
        for path in sources
        if path.parent.name != "io"  # it lists the signs that files may hold
        for tree in [ast.parse(path.read_text(encoding="utf-8"))]
        for statement in ast.walk(tree)
        if isinstance(statement, ast.Assign | ast.Return | ast.Call)
        for node in ast.walk(statement)
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    ]
    signs = {sign for text in texts for sign in text if not sign.isascii()}
    assert {"γ", "≥", "½"} < signs
    assert [sign for sign in signs if "\\" in repr(evt.Estimate(0, 0, 0, sign))] == []


def public_arrays(result):
    found = (getattr(result, name) for name in dir(result) if not name.startswith("_"))
    return [value for value in found if isinstance(value, np.ndarray)]


@pytest.mark.parametrize(
    "travel", [lambda x: x, copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_every_array_of_a_result_is_read_only(travel):
    counts = {}
    for name, result in RESULTS.items():
        public_arrays(result)  # so that what is made on first use travels too
        arrived = travel(result)
        parts = [
            arrived,
            *(getattr(arrived, n) for n in ("sample", "summary") if n in dir(arrived)),
        ]
        arrays = [array for part in parts for array in public_arrays(part)]
        assert not any(array.flags.writeable for array in arrays), name
        counts[name] = len(arrays)
    assert counts["path"] == counts["path at one k"] == 6
    assert all(counts[name] for name in ("sample", "study", "pot fit", "gpd fit", "reading"))


def test_a_changed_estimate_cannot_corrupt_its_band():
    path = evt.gamma_path([1, 2, 4, 8], k=1)
    with pytest.raises(ValueError, match="read-only"):
        path.estimate[0] = 100
    assert path.upper[0] == pytest.approx(np.log(2) * (1 + 1.959964))


def test_a_callers_arrays_stay_their_own():
    values, flags, dates, k = FLOWS.copy(), FLOWS > 3, DAYS.to_numpy(copy=True), np.array([5, 9])
    sample, path, mine = evt.Sample(values, flags, dates=dates), evt.gamma_path(values, k=k), k / 2
    study = evt.monte_carlo(evt.parents.Burr(), 30, replications=2, k=k)
    replace(path, estimate=mine)
    evt.pot_fit(values)
    for array in (values, flags, dates, k, mine):
        array[0] = array[1]
    assert (sample.values[0], path.k[0], study.k[0]) == (FLOWS[0], 5, 5)


@pytest.mark.parametrize("name", ["path", "path of rho", "study", "study on a grid"])
def test_a_table_can_be_edited_without_harm(name):
    before = RESULTS[name].to_frame().copy(deep=True)
    table = RESULTS[name].to_frame()
    for column in range(table.shape[1]):
        table.iloc[0, column] = table.iloc[-1, column]
    assert not table.equals(before)
    assert RESULTS[name].to_frame().equals(before)


def test_a_path_has_a_length_and_the_presets_have_names():
    assert [len(RESULTS[name]) for name in ("path", "path of C", "path at one k")] == [399, 2, 1]
    manual = (ROOT / "docs" / "methods.md").read_text(encoding="utf-8")
    assert len(evt.RhoEstimator.presets()) == 12
    for name in evt.RhoEstimator.presets():
        assert f"`{name}`" in manual
        assert evt.rho_path(SAMPLE, name, k=350).estimator == evt.RhoEstimator.preset(name)


def test_a_sample_turns_into_an_array():
    sample = evt.Sample([3, 1, 2.5])
    assert np.asarray(sample).tolist() == [3, 1, 2.5]
    assert np.shares_memory(np.asarray(sample, copy=False), sample.values)
    assert not np.asarray(sample).flags.writeable
    assert np.asarray(sample, dtype=np.float32).dtype == np.float32
    with pytest.raises(ValueError, match="copy"):
        np.asarray(sample, dtype=np.float32, copy=False)
    np.array(sample)[0] = 9
    assert np.median(sample) == 2.5
    assert sample.values[0] == 3


def test_a_sample_of_a_sample_loses_nothing():
    first = evt.remedies.without(RESULTS["sample"], FLOWS[:700])
    again = evt.Sample(first)
    assert np.array_equal(again.censored, first.censored)
    assert np.array_equal(again.dates, first.dates)
    assert (again.years, evt.Sample(first, years=7).years) == (4, 7)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("zone", [None, "UTC", "Asia/Tokyo", "Europe/London"])
def test_a_series_brings_its_dates(zone):
    series = pd.Series(FLOWS, index=DAYS.tz_localize(zone))
    assert np.array_equal(evt.Sample(series).dates, DAYS.to_numpy())
    assert evt.remedies.left_tail(series).years == 4
    assert evt.fit_tail(series).return_level(100) == evt.fit_tail(FLOWS).return_level(100, years=4)
    assert np.array_equal(evt.gamma_path(series).estimate, evt.gamma_path(FLOWS).estimate)
    assert evt.Sample(series, dates=DAYS[::-1]).dates[0] == np.datetime64("2023-12-31")


@pytest.mark.parametrize("index", [DAYS - DAYS[0], DAYS.astype(str), None])
def test_a_series_without_dates_is_taken_undated(index):
    fit = evt.fit_tail(pd.Series(FLOWS, index=index), 100)
    assert (fit.sample.dates, fit.gamma) == (None, evt.fit_tail(FLOWS, 100).gamma)
    with pytest.raises(evt.InputError, match="give years"):
        fit.return_level(100)


def test_cluster_peaks_keep_the_years_of_the_whole_record():
    """The 20 peaks alone span other years than the record's 33."""
    oil = pd.read_csv(ROOT / "assets/examples/oil.csv", index_col="date", parse_dates=True).value
    fit = evt.fit_tail(evt.remedies.cluster_peaks(oil, 40))
    assert fit.return_level(200).value == pytest.approx(
        fit.quantile(33.0033 / 4000).value, rel=1e-4
    )
    assert fit.chance(200) == pytest.approx(33.0033 / (20 * 200), rel=1e-5)


def test_results_show_as_short_tables_in_a_notebook():
    path = evt.gamma_path(range(1, 1_001))._repr_html_()
    assert "999 values of k" in path
    assert path.count("<tr") == 12
    study = evt.monte_carlo(evt.parents.Burr(), 50, estimators={"<b>": "hill"}, replications=8)
    assert "<td>&lt;b&gt;</td>" in study._repr_html_()


def test_a_reading_and_the_fits_show_their_numbers_and_caveats_in_a_notebook():
    text = "paid\n<i>n/a</i>\n" + "".join(f"{1000 / rank**1.5:.4f}\n" for rank in range(1, 401))
    reading = evt.read_sample(io.BytesIO(text.encode()))
    assert "400 values from paid; 1 left out" in reading._repr_html_()
    assert "<td>&lt;i&gt;n/a&lt;/i&gt;</td>" in reading._repr_html_()
    fit = evt.fit_tail(reading.sample, 3)
    assert f"<td>{fit.quantile(1e-3).value:,.6g}</td>" in fit._repr_html_()
    assert "1 in 100<" not in fit._repr_html_()
    assert "are infinite" in fit._repr_html_()
    assert "<td>-1</td>" in evt.pot_fit([1, 2, 3, 4, 5], "unbiased")._repr_html_()
    assert "<td>C</td>" in evt.whole_sample_pwm(reading.sample)._repr_html_()
