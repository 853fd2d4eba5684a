"""The code behind the charts of peaks over threshold."""

from collections.abc import Iterator

from evtcore.parents.base import Parent
from evtcore.paths import normal_quantile
from evtcore.plotting.chart import Chart
from tailpath.scenes.code import TOP, along_k, as_code, by_key, ks, sample_lines, span
from tailpath.state.view import View


def fit_path(view: View, weights: str, last: int, chart: Chart) -> Iterator[str]:
    yield from sample_lines(view)
    yield from dict.fromkeys([TOP, *along_k(view, last, 300)])
    yield f"""
        from contextlib import suppress
        found, half = np.full((2, 2, k.size), np.nan)
        for i, level in enumerate(k):
            with suppress(evt.InputError):  # one excess is too few
                fit = evt.pot_fit(top[:level] - top[level], {weights!r})
                found[:, i] = fit.gamma, fit.sigma
                half[:, i] = {normal_quantile(view.level):.7g} * np.sqrt(fit.covariance.diagonal())
        curves = [(row, 'PWM fit', x, y, y - h, y + h) for row, y, h in zip((1, 2), found, half)]
        """
    if view.source.parent:
        deepest = max(min(last, int(0.7 * view.sample.n)), 2)
        yield f"""
            from evtcore.core.moment_limits import fit_bias
            from evtcore.pot.drift import true_drift
            k = {ks(2, deepest, 40)}.clip(max=sample.n - 1)
            x = {"top[k]" if view.axis_kind == "threshold" else "k"}
            _, sigma, a, _ = np.array([parent.local(p) for p in k / sample.n]).T
            of_gamma, of_sigma = fit_bias(parent.gamma, true_drift(parent, 0.5).rho)
            curves.append((1, 'Truth plus bias', x, parent.gamma + a * of_gamma))
            curves.append((2, 'Truth plus bias', x, sigma * (1 + a * of_sigma)))
            """


def _fit(view: View, weights: str) -> Iterator[str]:
    yield from sample_lines(view)
    yield f"""
        {TOP}
        k = {view.k}
        fit = evt.pot_fit(top[:k] - top[k], {weights!r})
        """


def ellipse(view: View, weights: str, chart: Chart) -> Iterator[str]:
    yield from _fit(view, weights)
    yield f"""
        (of_gamma, cross), (_, of_sigma) = fit.covariance
        angle, radius = np.linspace(0, 2 * np.pi, 121), np.sqrt(-2 * np.log(1 - {view.level!r}))
        along, across = radius * np.cos(angle) / np.sqrt(of_gamma), radius * np.sin(angle)
        sigma = fit.sigma + cross * along + np.sqrt(of_sigma - cross**2 / of_gamma) * across
        curves = [({chart.curves[0].name!r}, fit.gamma + of_gamma * along, sigma)]
        """


def qq(view: View, weights: str, chart: Chart) -> Iterator[str]:
    yield from _fit(view, weights)
    yield f"""
        from scipy.stats import genpareto
        rank = {ks(1, view.k)}
        fitted = genpareto(fit.gamma, scale=fit.sigma).isf(rank / (k + 1))
        ends = {span("linspace", by_key(chart)["equal"].x)}
        curves = [('Equal', ends, ends), ('Excesses', fitted, top[rank - 1] - top[k])]
        """


def functional(gamma: float, rho: float, chart: Chart) -> Iterator[str]:
    true, fitted = chart.curves
    yield f"""
        from evtcore.pot.bias import errors
        x, gamma, rho = np.linspace(0, {true.x[-1]:g}, 321), {gamma!r}, {rho!r}
        curves = [
            ({true.name!r}, x, errors(x, gamma, rho).with_true),
            ({fitted.name!r}, x, evt.functional_bias(x, gamma=gamma, rho=rho)),
        ]
        """


def exact(parent: Parent, p: float, chart: Chart) -> Iterator[str]:
    yield f"""
        from evtcore.pot.bias import errors
        from evtcore.pot.drift import true_drift
        from evtcore.pot.exact import exact_errors
        parent, p = {as_code(parent)}, {p!r}
        exact, (a, rho) = exact_errors(parent, p), true_drift(parent, p)
        x, b = exact.x, exact.local.b
        term = errors(np.nan_to_num(x), parent.gamma, rho)
        curves = [
            ('Ultimate', x, exact.ultimate),
            ('Penultimate', x, exact.penultimate),
            ('Fitted', x, exact.fitted),
            ('Ultimate, leading term', x, a * term.with_true),
            ('Fitted, leading term', x, a * term.with_fitted if rho else b * term.second_fitted),
        ]
        if rho == 0:
            curves.append(('Penultimate, leading term', x, b * term.penultimate))
        """
