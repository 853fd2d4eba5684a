"""The public surface: names, arguments, flags and routes that are promised for good."""

import inspect
import re
import socket
import tomllib
from pathlib import Path
from unittest.mock import Mock

import pytest

import app
import evtcore as evt
from tailpath import cli

ROOT = Path(__file__).parents[1]


def arguments(function):
    return [
        "*" * (p.kind is p.KEYWORD_ONLY) + name + ("" if p.default is p.empty else f"={p.default}")
        for name, p in inspect.signature(function).parameters.items()
    ]


def test_the_public_names_and_arguments_are_promised():
    promised = {
        "Sample": "values censored=None *dates=None *years=None",
        "gamma_path": "sample estimator=hill *k=None *level=0.95 *dependent=False",
        "scale_path": "sample estimator=hill *k=None *level=0.95 *dependent=False",
        "rho_path": "sample estimator=fraga_alves_0 *k=None",
        "RhoEstimator": "*family *tau *zeta *delta *alpha=None",
        "rho_asymptotics": "estimator rho *beta=None",
        "rho_amse": "estimator rho *n *k",
        "rho_error": "estimator parent *n *k",
        "gamma_asymptotics": "estimator gamma *rho",
        "areff": "first second *gamma *rho",
        "whole_sample_pwm": "sample estimator=ppwm *level=0.95",
        "pot_fit": "excesses weights=hosking",
        "functional_bias": "x *gamma *rho",
        "monte_carlo": "parent n *estimators=None *replications=1000 *seed=None *target=gamma "
        "*p=None *k=None *executor=None *progress=None *level=None *dependent=False",
        "drees_kaufmann": "descending k lam=0.5",
        "estimator": "target=gamma title= *variance=None *bias=None *first_k=None *sliders=None "
        "*formula= *reference=",
        "monte_carlo_table": "parents n *estimators=None *target=gamma *p=None *k=best "
        "*replications=1000 *seed=None *executor=None *progress=None",
        "search_rho": "parents n *family=spacings *seed=None *progress=None",
        "read_sample": "path_or_file column=None *decimal=None *counts=None *member=None "
        "*sheet=None *encoding=None *separator=None *header=None *dates=None *day_first=None "
        "*censored=None *where=None *by=None *between=None *months=None *distinct=False "
        "*keep=() *progress=None",
        "plot": "paths *k=None *k_rho=None *axis=None *labels=None",
        "check": "sample k=None",
        "choose_k": "sample rule *seed=None *progress=None",
        "fit_rho": "sample level=0.95",
        "fit_tail": "sample k=None *method=None *level=0.95 *threshold=None *dependent=False",
        "extremal_index": "sample k *level=0.95",
        "tail_tests": "sample k",
        "compare_tails": "samples k *paired=False *dependent=False *level=0.95",
        "tail_trend": "sample k *dependent=True *level=0.95",
        "discrete_fit": "sample minimum=None *level=0.95",
        "lognormal_test": "sample k=None *dependent=False",
    }
    types = ("AmbiguousInput", "Estimate", "EstimatorPath", "InputError", "TailFit")
    assert set(evt.__all__) == {*promised, *types, "estimators", "parents", "remedies"}
    assert {name: " ".join(arguments(getattr(evt, name))) for name in promised} == promised
    tuned = {
        name: " ".join(arguments(getattr(module, name)))
        for module in (evt.estimators, evt.parents, evt.remedies)
        for name in module.__all__
    }
    assert tuned == {
        "Hill": "",
        "PPWM": "",
        "GPPWM": "",
        "Spacings": "tau=2.0",
        "Excesses": "tau=1.0 alpha=2.0",
        "CorrectedHill": "rho=None k_rho=None",
        **dict.fromkeys(("Moment", "CensoredHill", "GeneralizedHill", "Pickands"), ""),
        **dict.fromkeys(("GPDLikelihood", "TruncatedHill"), ""),
        **dict.fromkeys(("Jackknife", "EPD"), "rho=-1.0"),
        "MeanOfOrder": "p=0.5",
        "PORT": "estimator=hill q=0.1",
        **dict.fromkeys(("left_tail", "both_tails", "losses"), "sample"),
        "with_limit": "sample limit",
        "without": "sample codes",
        "cluster_peaks": "sample k *run_length=None",
        "Burr": "gamma=0.25 rho=-1.0",
        "Frechet": "gamma=0.25",
        "Student": "nu=4.0",
        "GeneralizedPareto": "gamma=0.25 sigma=1.0",
        "Pareto": "gamma=0.25 scale=1.0",
        "LogGamma": "gamma=0.25 shape=2.0",
        "Burr3": "base=1.0 power=0.5 decay=8.0",
        "Hall": "gamma=0.25 rho=-1.0 beta=1.0",
        "Weibull": "shape=2.0",
        "Normal": "",
        "LogNormal": "sigma=1.0",
        "Gamma": "shape=2.0",
        "Custom": "law *gamma=None *rho=None *scale=None *name=custom *title=None",
        "Shifted": "parent *by=1.0",
        "Mixture": "first second *share=0.5",
        "Serial": "parent *model=armax *memory=0.5",
    }


def test_the_kinds_and_options_of_plot_are_promised():
    parent = evt.parents.Burr()
    sample = parent.sample(300, seed=1)
    promised = [
        (
            sample,
            "survival pareto_qq mean_excess pot pot_region pot_qq",
            "k estimators weights level axis label dependent",
        ),
        (parent, "survival paths pot_errors pot_bias", "n seed estimator samples p gamma rho"),
        (
            evt.fit_tail(sample),
            "return_levels tail rules k",
            "period years per exceed layer k label",
        ),
        (evt.pot_fit([1, 2, 7]), "qq region", "level"),
        (evt.discrete_fit(range(30)), "path tail", ""),
        (evt.compare_tails({1: sample, 2: sample}, 50), "gamma scale rho test", "estimator"),
        (evt.lognormal_test(sample, 50), "path qq", "k axis"),
        (
            evt.RhoEstimator.spacings(),
            "phi z delta delta_map",
            "sample k delta last_delta axis relative",
        ),
        (evt.rho_asymptotics("goegebeur", -1), "delta pi k best_delta", "n k last_delta others"),
        (evt.rho_error("goegebeur", parent, n=99, k=90), "k delta", "last_delta others"),
        (
            evt.gamma_asymptotics("hill", 0.5, rho=-1),
            "amse variance bias best areff",
            "n beta against",
        ),
        (
            evt.monte_carlo(parent, 9, replications=2),
            "mean median noise delta share",
            "k axis undefined_as_zero relative",
        ),
        (evt.monte_carlo_table([parent], 9, replications=2), "error undefined coverage share", ""),
    ]
    for result, kinds, options in promised:
        expected = [f"kind={kinds.split()[0]}", *(f"*{name}=None" for name in options.split())]
        assert arguments(result.plot) == expected
        with pytest.raises(evt.InputError, match=f"give one of {', '.join(kinds.split())}[.]"):
            result.plot("unknown")
    assert arguments(evt.gamma_path(sample).plot) == ["*k=None", "*axis=None"]
    assert arguments(evt.Sample.example) == ["name"]


def test_the_server_is_private_by_default(monkeypatch):
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert config["server"]["address"] == "127.0.0.1"
    assert config["browser"]["gatherUsageStats"] is False
    started = []
    monkeypatch.setattr("streamlit.web.cli.main", lambda args, **_: started.extend(args))
    cli.main([])
    assert started == ["run", str(ROOT / "app.py"), "--server.address=127.0.0.1"]
    monkeypatch.setenv("STREAMLIT_SERVER_ADDRESS", "localhost")
    for flags, address in [([], "localhost"), (["--host", "127.0.0.1"], "127.0.0.1")]:
        cli.main(flags)
        assert started[-1] == f"--server.address={address}"


def test_the_command_answers_in_one_line(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        cases = [
            (["--version"], 0, f"tailpath {evt.__version__}"),
            (["--port", "many"], 2, "from 1 to 65535"),
            (["--port", str(taken.getsockname()[1])], 2, "try another --host or --port"),
        ]
        for given, code, words in cases:
            with pytest.raises(SystemExit) as stopped:
                cli.main(given)
            (line,) = capsys.readouterr()[bool(code)].splitlines()
            assert (stopped.value.code, words in line) == (code, True)


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ([], "port host memory no-browser version plugin"),
        (["inspect"], "json"),
        (
            ["report"],
            "output json losses years period per method k level tail limit peaks exceed "
            "run-length dependent no-dependent retention width var title unit threshold",
        ),
    ],
)
def test_the_flags_are_promised(command, flags, capsys):
    reading = """help column decimal counts no-counts dates no-dates censored member sheet encoding
        separator header no-header day-first month-first keep where by between months distinct"""
    with pytest.raises(SystemExit):
        cli.main([*command, "--help"])
    listed = re.findall(r"^  (?:-\w[^,\n]*, )?--([\w-]+)", capsys.readouterr().out, re.MULTILINE)
    assert set(listed) == set(f"{flags} {reading}".split())


def test_the_routes_are_promised(monkeypatch):
    routes = {}
    monkeypatch.setattr("streamlit.Page", lambda script, **page: routes.update({script: page}))
    monkeypatch.setattr("streamlit.navigation", Mock())
    monkeypatch.setattr(app, "_checked_page", app._checked_page.__wrapped__)  # without its cache
    app.main()
    assert all((ROOT / script).is_file() for script in routes)
    assert {"" if page["default"] else page["url_path"] for page in routes.values()} == {
        *("", "data", "simulate", "gamma", "scale", "rho", "amse", "monte-carlo", "efficiency"),
        *("pot", "risk", "learn", "papers", "league", "compare"),
    }


def test_the_methods_and_fields_of_results_are_promised():
    sample = evt.parents.Burr().sample(300, seed=1)
    promised = [
        (sample, "values n censored dates"),
        (evt.gamma_path(sample), "k estimate lower upper reason note to_frame()"),
        (
            evt.RhoEstimator.spacings(),
            "family tau zeta delta alpha with_delta(delta) preset(name) "
            "spacings(*tau=1.25,*theta=0.01,*delta=1.5) "
            "excesses(*tau=1.0,*alpha=1.0,*theta=0.3,*delta=0.0)",
        ),
        (evt.rho_asymptotics("goegebeur", -1), "ab1 ab2 av pi"),
        (
            evt.rho_error("goegebeur", evt.parents.Burr(), n=99, k=90),
            "k bias variance mse undefined near_pole note",
        ),
        (
            evt.gamma_asymptotics("hill", 0.5, rho=-1),
            "variance bias note amse(*n,*k,*beta=1.0) optimal_k(*n,*beta=1.0)",
        ),
        (evt.pot_fit([1, 2, 7]), "gamma sigma covariance n note bias(rho)"),
        (evt.parents.Burr(), "gamma rho scale sf(x) isf(p) sample(n,seed=None)"),
        (
            evt.monte_carlo(evt.parents.Burr(), 9, replications=2),
            "replications partial seed note to_frame(*undefined_as_zero=False) "
            "optimal(*undefined_as_zero=False)",
        ),
        (
            evt.monte_carlo_table([evt.parents.Burr()], 9, replications=2),
            "replications partial seed note to_frame()",
        ),
        (
            evt.search_rho([evt.parents.Burr()], 20, progress=lambda _: False),
            "estimator share score done partial seed note",
        ),
        (evt.read_sample(b"1\n2\n5\n"), "sample left_out findings groups rows"),
        (evt.compare_tails({1: sample, 2: sample}, 50), "statistic p_value difference to_frame()"),
        (evt.tail_trend(sample, 50), "frequency_p gamma_p threshold note to_frame() plot()"),
        (
            evt.discrete_fit(range(30)),
            "gamma exponent minimum count distance statistic p_value note to_frame()",
        ),
        (evt.lognormal_test(sample, 50), "k statistic p_value note dependent to_frame()"),
        (evt.estimators.PORT(), "estimator q origin(sample) quantile(sample,k,*p)"),
        (evt.choose_k(sample, "ks"), "k reason note"),
        (evt.check([1, 2, 3])[0], "code message"),
        (
            evt.fit_tail(sample),
            "gamma findings quantile(p) probability(x) expected_shortfall(p) "
            "return_level(period,*years=None) layer(retention,width)",
        ),
        (evt.fit_rho(sample), "rho findings plot(estimator=fraga_alves_0)"),
        (evt.fit_tail(sample).gamma, "value lower upper note"),
    ]
    for result, members in promised:
        for member in members.split():
            name, call, _ = member.partition("(")
            found = getattr(result, name)
            assert member == (f"{name}({','.join(arguments(found))})" if call else name)
