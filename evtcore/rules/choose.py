"""The one table of rules for k, and `choose_k`, which runs one."""

from __future__ import annotations

from collections.abc import Callable
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from evtcore.errors import InputError, quoted
from evtcore.rules import along_path, bootstrap, distances
from evtcore.rules.base import Choice, Rule, Search, failed
from evtcore.sample import Sample, as_sample

__all__ = ["RULES", "Choice", "Rule", "choose_k"]

DEFAULT_SEED = 0

RULES: dict[str, Rule] = {
    "amse": Rule(
        "AMSE plug-in",
        "Balances Hill's variance against its bias, with ρ and β estimated.",
        "Hall (1982); Caeiro and Gomes (2016)",
        3,
        along_path.amse,
    ),
    "double_bootstrap": Rule(
        "Double bootstrap",
        "Finds the best k in resamples of two sizes, and scales it up to the sample.",
        "Danielsson, de Haan, Peng and de Vries (2001); Qi (2008)",
        23,
        bootstrap.double_bootstrap,
    ),
    "drees_kaufmann": Rule(
        "Drees–Kaufmann",
        "Works back from where the Hill path first drifts by more than its noise.",
        "Drees and Kaufmann (1998)",
        6,
        along_path.drees_kaufmann,
    ),
    "guillou_hall": Rule(
        "Guillou–Hall",
        "The k from which a test for bias keeps rejecting.",
        "Guillou and Hall (2001)",
        4,
        along_path.guillou_hall,
    ),
    "ks": Rule(
        "Kolmogorov–Smirnov",
        "The threshold above which a Pareto law is nearest to the data's distribution.",
        "Clauset, Shalizi and Newman (2009)",
        11,
        distances.kolmogorov_smirnov,
    ),
    "stability": Rule(
        "Path stability",
        "A k in the longest stretch where the Hill path keeps its first decimal.",
        "Gomes, Henriques-Rodrigues, Fraga Alves and Manjunath (2013)",
        3,
        along_path.stability,
    ),
    "quantile_distance": Rule(
        "Quantile distance",
        "The k whose fit is nearest to the very largest values. It tends to be small.",
        "Danielsson, Ergun, de Haan and de Vries (2016)",
        14,
        distances.quantile_distance,
    ),
}


def choose_k(
    sample: Sample | ArrayLike,
    rule: str,
    *,
    seed: int | None = None,
    progress: Callable[[float], object] | None = None,
) -> Choice:
    """Choose the number of top values k for Hill's estimator, by a classical rule.

    The rules often disagree, and an interval at the chosen k ignores the bias. `fit_tail` without
    a k allows for it.

    Parameters
    ----------
    sample : Sample or array_like
        The observations. A rule sees only the positive values, and no censoring flags.
    rule : str
        One of the seven names in the notes.
    seed : int, optional
        The seed of the bootstrap. By default it is 0, so that an answer can always be repeated.
    progress : callable, optional
        It is called now and then with the share of the work done, and with 1 at the end.

    Returns
    -------
    Choice
        The chosen `k`, or None with a `reason`. Its `note` tells of any thinning, which happens
        only beyond 10,000 positive values, and warns if "amse" rests on an unusable ρ̂ or β̂.

    Notes
    -----
    "amse"
        Minimises Hill's asymptotic error, with ρ and β estimated as for corrected Hill
        (Hall 1982; Caeiro and Gomes 2016).
    "double_bootstrap"
        Finds the best k in resamples of two sizes, and scales it up to the sample (Danielsson,
        de Haan, Peng and de Vries 2001; Qi 2008).
    "drees_kaufmann"
        Works back from where the Hill path first drifts by more than its noise (Drees and
        Kaufmann 1998).
    "guillou_hall"
        Takes the k from which a test for bias keeps rejecting (Guillou and Hall 2001).
    "ks"
        Takes the threshold with the least Kolmogorov–Smirnov distance from a Pareto law (Clauset,
        Shalizi and Newman 2009).
    "stability"
        Takes a k in the longest stretch where the Hill path keeps its first decimal (Gomes,
        Henriques-Rodrigues, Fraga Alves and Manjunath 2013).
    "quantile_distance"
        Takes the k whose fit is nearest to the very largest values (Danielsson, Ergun, de Haan and
        de Vries 2016).

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> evt.choose_k(sample, "amse")
    Choice(k=262, reason='', note='')
    """
    sample = as_sample(sample)
    if not (isinstance(rule, str) and rule in RULES):
        raise InputError(f"{quoted(rule)} is not a rule for k; give one of {', '.join(RULES)}.")
    if seed is None:
        seed = DEFAULT_SEED
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed is {quoted(repr(seed))}; give a whole number of at least 0.")
    if not (progress is None or callable(progress)):
        raise InputError(f"progress is {quoted(repr(progress))}; give a function of one number.")
    search = Search(sample, int(seed), progress or (lambda _: None))
    choice = _run(RULES[rule], search)
    search.progress(1.0)
    return choice


def _run(rule: Rule, search: Search) -> Choice:
    if search.n < rule.fewest:
        return Choice(
            None,
            f"This rule needs at least {rule.fewest} positive values, and the sample has "
            f"{search.n}; give more data.",
        )
    values = search.sample.descending
    if values[0] == values[search.n - 1]:
        return Choice(None, "All the positive values are equal; give data whose values differ.")
    with np.errstate(all="ignore"):
        choice = rule.choose(search)
    if choice.k is not None and values[choice.k] == values[0]:
        return failed(
            f"It gives k = {choice.k:,}, where the largest values are all equal and Hill is 0",
            choice.note,
        )
    return choice
