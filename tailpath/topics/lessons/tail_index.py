"""Lessons on estimating γ: the choice of k, the bias, a rival to Hill, and intervals."""

from functools import lru_cache, partial

import numpy as np

from evtcore import fit_tail, gamma_asymptotics, gamma_path, monte_carlo
from evtcore.arrays import Floats, Ints
from evtcore.cache import Memo
from evtcore.estimators.registry import ESTIMATORS
from evtcore.k_grid import KGrid
from evtcore.parents import Burr
from evtcore.plotting.chart import Axis, Chart, Curve, Guide
from evtcore.plotting.paths import marker, truth_guide
from evtcore.plotting.theme import ACCENT, BLUE, GREEN, NEUTRAL, VERMILION, look
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import number
from tailpath.state.lesson_sliders import (
    COVER_K,
    HORROR_RHO,
    PWM_GAMMA,
    PWM_RHO,
    TRADE_K,
    TRADE_SAMPLES,
)
from tailpath.state.view import View
from tailpath.topics.lessons import code
from tailpath.topics.lessons.showing import Showing, drawn, many, value
from tailpath.topics.lessons.studies import Tops, burr_tops

_K = "k, top values used"
_N, _GAMMA = 1_000, 0.5
_COVER_PARENT, _COVER_SAMPLES = Burr(gamma=_GAMMA, rho=-0.5), 200
_TRADE_PARENT, _TRADE_K = Burr(gamma=_GAMMA, rho=-1), np.arange(5, 601)
_FAINT_K = np.r_[5:30, 30:100:2, 100:200:5, 200:601:10]
_PWM_K = KGrid(np.r_[5:20, 20:251:5])

_by_rho = Memo()


def _query(parent: Burr, n: int, seed: int) -> dict[str, object]:
    return {"parent": "burr", "gamma": parent.gamma, "rho": parent.rho, "n": n, "seed": seed}


@lru_cache(maxsize=8)
def _hills_errors(seed: int) -> tuple[Floats, Floats]:
    """The MSE and the bias."""
    study = monte_carlo(
        _TRADE_PARENT, _N, estimators=["hill"], replications=500, seed=seed, k=_TRADE_K
    ).to_frame()
    return study["rmse"].to_numpy() ** 2, study["mean"].to_numpy() - _GAMMA


@lru_cache(maxsize=8)
def _hills_paths(seed: int) -> tuple[Floats, Floats, Floats]:
    """The first path, and the k and the estimates of the further ones, a row for each.

    The further ones are faint, so they have fewer points. Each row ends with a break.
    """
    count = int(TRADE_SAMPLES.parameter.high)
    samples = (_TRADE_PARENT.sample(_N, seed + i) for i in range(count))
    paths = np.array([gamma_path(sample, k=_TRADE_K).estimate for sample in samples])
    k, rest = np.broadcast_arrays(_FAINT_K, paths[1:, _FAINT_K - _TRADE_K[0]])
    gap = np.full(count - 1, np.nan)
    return paths[0], np.c_[k, gap], np.c_[rest, gap]


def trade(view: View) -> Showing:
    parent, seed, at = _TRADE_PARENT, view.settings.lesson_seed, value(view, TRADE_K)
    k, count = _TRADE_K, value(view, TRADE_SAMPLES)
    (mse, bias), (first, *further) = _hills_errors(seed), _hills_paths(seed)
    # One curve holds all further samples, so a drag adds no curves to the chart.
    rest_k, rest = (rows[: count - 1].ravel() for rows in further)
    parts = {
        "Bias²": (bias**2, VERMILION),
        "Variance": (mse - bias**2, GREEN),
        "MSE": (mse, ACCENT),
    }
    curves = [
        Curve("rest", "Further samples", rest_k, rest, BLUE, width=1, opacity=0.3,
              legend=False, hover=False, each="Further sample"),
        Curve("first", "Hill", k, first, BLUE, width=2.2),
        *(Curve(name, name, k, y, colour, 1, width=2.2) for name, (y, colour) in parts.items()),
    ]  # fmt: skip
    best, here = int(mse.argmin()), at - k[0]
    curves.append(marker("best", "Least MSE", k[best], mse[best], ACCENT, 1))
    chart = Chart(
        Axis(_K, (0, 600)),
        [Axis("Estimate of γ", (0.2, 0.95)), Axis("Squared error", (0, 0.02))],
        curves,
        [truth_guide("gamma", _GAMMA), Guide("x", at, f"k = {at}")],
    )
    readouts = [
        Readout(name, number(y[here], 2), f"at k = {at}", colour)
        for name, (y, colour) in parts.items()
    ]
    return Showing(
        Scene(
            chart,
            f"Over 500 samples, the MSE is least at k = {k[best]}.",
            readouts,
            code=partial(code.trade, parent, _N, count, seed, at),
        ),
        {"bias": bias[here], "variance": mse[here] - bias[here] ** 2, "mse": mse[here]},
        _query(parent, _N, seed) | {"k": at, "estimators": "hill"},
    )


def horror(view: View) -> Showing:
    n, at, seed, rho = 5_000, 250, view.settings.lesson_seed, value(view, HORROR_RHO)
    k, parent = np.arange(10, 1_001), Burr(gamma=_GAMMA, rho=rho)
    parents, curves, readouts = {"ρ = −2": Burr(_GAMMA, -2), "Your ρ": parent}, [], []
    for (name, of), colour in zip(parents.items(), (NEUTRAL, BLUE), strict=True):
        path = gamma_path(drawn(of, n, seed), k=k)
        band = (path.lower, path.upper)
        curves.append(Curve(name, name, k, path.estimate, colour, width=2.2, band=band))
        readouts.append(Readout(name, number(path.estimate[at - k[0]], 3), f"at k = {at}", colour))
    y = Axis("Hill's estimate of γ", (0.25, 3), log=True)  # it holds every ρ of the slider
    guides = [truth_guide("gamma", _GAMMA), Guide("x", at, f"k = {at}")]
    chart = Chart(Axis(_K, (0, 1_000)), [y], curves, guides)
    return Showing(
        Scene(
            chart,
            "Both samples are made from the same random numbers.",
            readouts,
            code=partial(code.horror, parents, n, seed, at),
        ),
        {"rho": rho, "bias": _GAMMA * (n / at) ** rho / (1 - rho)},
        _query(parent, n, seed) | {"k": at},
    )


def _over_gamma(name: str, values: Floats, gamma: float) -> tuple[Floats, Floats]:
    """An estimator's mean and RMSE, as shares of γ."""
    shares = Tops(values).estimates("gamma", ESTIMATORS[name], _PWM_K) / gamma
    return shares.mean(axis=0), np.sqrt(np.mean((shares - 1) ** 2, axis=0))


def _contest(parent: Burr, seed: int) -> dict[str, tuple[Floats, Floats]]:
    """Hill's estimate is proportional to γ, so only PPWM has to follow that slider."""

    def at_one() -> tuple[Floats, tuple[Floats, Floats]]:
        tops = burr_tops(parent.rho, 500, 500, seed, _PWM_K.k[-1])
        return np.log(tops), _over_gamma("hill", tops, 1)

    logs, hill = _by_rho.get((parent.rho, seed), at_one)
    return {"hill": hill, "ppwm": _over_gamma("ppwm", np.exp(parent.gamma * logs), parent.gamma)}


def pwm(view: View) -> Showing:
    gamma, seed, k = value(view, PWM_GAMMA), view.settings.lesson_seed, _PWM_K.k
    parent = Burr(gamma=gamma, rho=value(view, PWM_RHO))
    contest = _contest(parent, seed)
    curves, readouts, least = [], [], []
    for name, (mean, error) in contest.items():
        estimator = ESTIMATORS[name]
        (colour, dash), best, label = look(estimator), error.argmin(), estimator.label
        curves += [
            Curve(f"{name}-mean", label, k, mean, colour, width=2.2, dash=dash),
            Curve(name, label, k, error, colour, 1, width=2.2, dash=dash),
            marker(f"{name}-best", label, k[best], error[best], colour, 1),
        ]
        detail = f"of γ, at k = {k[best]}"
        readouts.append(Readout(f"Least RMSE, {label}", f"{error[best]:.1%}", detail, colour))
        least.append(error[best])
    panels = [Axis("Mean estimate / γ", (0.5, 1.5)), Axis("RMSE / γ", (0, 0.5))]
    chart = Chart(Axis(_K, (0, 250)), panels, curves, [Guide("y", 1, "no bias", dash="dash")])
    variance = gamma_asymptotics("ppwm", gamma, rho=parent.rho).variance if gamma < 0.5 else np.inf
    winner = "PPWM" if least[1] < least[0] else "Hill"
    return Showing(
        Scene(
            chart,
            f"With each at its best k, {winner} has the smaller error.",
            readouts,
            code=partial(code.pwm, parent, seed),
        ),
        {"gamma": gamma, "hill": gamma**2, "ppwm": variance},
        _query(parent, 500, seed) | {"estimators": ",".join(contest)},
    )


@lru_cache(maxsize=8)
def _coverage(seed: int) -> tuple[Ints, Floats, float, float]:
    """The values of k, the share of Hill's bands that cover, and the automatic share and width."""
    k = np.arange(5, 501)
    samples = many(_COVER_PARENT, _N, _COVER_SAMPLES, seed)
    paths = [gamma_path(sample, k=k) for sample in samples]
    hill = np.mean([(p.lower <= _GAMMA) & (p.upper >= _GAMMA) for p in paths], axis=0)
    answers = [fit_tail(sample, method="heavy").gamma for sample in samples]
    automatic = np.mean([a.lower <= _GAMMA <= a.upper for a in answers])
    return k, hill, float(automatic), float(np.median([a.upper - a.lower for a in answers]))


def cover(view: View) -> Showing:
    seed, at = view.settings.lesson_seed, value(view, COVER_K)
    k, hill, automatic, width = _coverage(seed)
    here = hill[at - k[0]]
    curves = [
        Curve("hill", "Hill's 95% band", k, 100 * hill, BLUE, width=2.2),
        Curve("automatic", "Automatic answer", k, np.full(k.size, 100 * automatic), ACCENT),
        marker("here", "At k", at, 100 * here, BLUE),
    ]
    guides = [Guide("y", 95, "95%", dash="dash"), Guide("x", at, f"k = {at}")]
    share = Axis("Intervals that hold γ, %", (-4, 112))  # with room for the label of k
    readouts = [
        Readout("Hill", f"{here:.0%}", f"hold γ at k = {at}", BLUE),
        Readout("Automatic", f"{automatic:.0%}", f"median width {number(width, 2)}", ACCENT),
    ]
    rho, chart = _COVER_PARENT.rho, Chart(Axis(_K, (5, 500), log=True), [share], curves, guides)
    return Showing(
        Scene(
            chart,
            f"The share of {_COVER_SAMPLES} samples whose interval holds γ.",
            readouts,
            code=partial(code.cover, _COVER_PARENT, _N, _COVER_SAMPLES, seed, at),
        ),
        {"k": at, "shift": at**0.5 * (_N / at) ** rho / (1 - rho)},
        _query(_COVER_PARENT, _N, seed) | {"k": at},
    )
