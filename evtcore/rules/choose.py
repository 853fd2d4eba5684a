"""The one table of rules for k, and `choose_k`, which runs one."""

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
    """Choose k for Hill by a classical rule. A rule that fails gives no k, and says why.

    Parameters
    ----------
    sample
        A `Sample`, or values to make one of. Rules see its positive values, and no flags.
    rule
        "amse", "double_bootstrap", "drees_kaufmann", "guillou_hall", "ks", "stability" or
        "quantile_distance".
    seed
        For the bootstrap. None means 0, so that an answer can always be repeated.
    progress
        Called now and then with the share of the work done, and with 1 at the end.

    Examples
    --------
    >>> values = [(1001 / i - 1) ** 0.5 for i in range(1, 1001)]
    >>> choose_k(values, "guillou_hall").k is not None
    True
    >>> choose_k([3, 1, 0, -2], "ks").reason
    'This rule needs at least 11 positive values, and the sample has 2; give more data.'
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
