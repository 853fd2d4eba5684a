"""Tests of what kind of tail lies above a threshold."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import Floats, frozen, quiet_underflow
from evtcore.console import printable
from evtcore.diagnostics import greenwood
from evtcore.estimators.truncated import TruncatedHill
from evtcore.k_grid import KGrid, single_k
from evtcore.sample import Sample, as_sample
from evtcore.tied_runs import tied_note, too_tied

_QUESTIONS = {
    "Greenwood": "Is the tail heavier than an exponential one?",
    "Lewis": "Does the Hill path drift on the way to this k?",
    "Jackson": "Do the very largest values stray from the Pareto line?",
    "Anderson–Darling": "Do the values above the threshold depart from a Pareto law?",
    "Truncation": "Is the tail cut off at an upper bound?",
}
_FEW = 20
_DRAWS = 19_999
_LONGEST_DRAW = 100


@printable
@dataclass(frozen=True)
class TailTest:
    """Hold the outcome of one test of the tail, at one k.

    `tail_tests` returns five.

    Attributes
    ----------
    name : str
        The name of the test.
    question : str
        What it asks. A small p-value answers with yes.
    statistic, p_value : float
        The outcome. Both are NaN where the test does not apply.
    note : str
        Why the test does not apply, or a caveat on its outcome. It may be empty.

    Examples
    --------
    >>> import evtcore as evt
    >>> test = evt.tail_tests([(1001 / i) ** 0.5 for i in range(1, 1001)], 200)[0]
    >>> test.question, test.p_value < 0.05
    ('Is the tail heavier than an exponential one?', True)
    """

    name: str
    statistic: float
    p_value: float
    question: str
    note: str = ""


def _above(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2


def _anderson_darling(excesses: Floats) -> Floats:
    """A²·(1 + 0.6/k) for log-excesses in rising order along the last axis."""
    k = excesses.shape[-1]
    e = excesses / excesses.mean(axis=-1, keepdims=True)
    terms = np.arange(1, 2 * k, 2) * (np.log(-np.expm1(-e)) - e[..., ::-1])
    return (-k - terms.mean(axis=-1)) * (1 + 0.6 / k)


@lru_cache(maxsize=16)
def _null_statistics(k: int) -> Floats:
    """The statistic on exact Pareto tails. Its law hardly moves once k passes a few dozen."""
    spacings = np.random.default_rng(0).standard_exponential((_DRAWS, k)) / np.arange(k, 0, -1)
    return frozen(np.sort(_anderson_darling(spacings.cumsum(axis=1))))


def _pareto_tests(sample: Sample, k: int) -> dict[str, tuple[float, float, str]]:
    """The statistic, p-value and note of each test whose null is an exact Pareto tail."""
    rank, spacings = np.arange(1, k + 1), sample.log_spacings[:k]
    excesses = np.cumsum(spacings[::-1])
    hill = excesses.mean()
    scaled, t = rank * spacings / hill, rank / (k + 1)
    lewis = math.sqrt(12 * k) * float(np.mean((t - 0.5) * scaled))
    jackson = math.sqrt(k) * float(np.mean((-1 - np.log(t)) * scaled))
    decay = float(np.exp(-excesses / hill).mean())
    cut = math.sqrt(12 * k) * (decay - 0.5) / (1 - decay)
    end = TruncatedHill().truncation(sample, KGrid(np.array([k]))).endpoint.item()
    where = f"If so, it ends at about {end:,.6g}." if _above(-cut) < 0.05 and end < math.inf else ""
    found = {
        "Lewis": (lewis, 2 * _above(abs(lewis)), ""),
        "Jackson": (jackson, 2 * _above(abs(jackson)), ""),
        "Truncation": (cut, _above(-cut), where),
    }
    if not spacings[-1]:
        why = "A value above the threshold is tied with it; use Lewis or Jackson, or another k."
        return found | {"Anderson–Darling": (math.nan, math.nan, why)}
    distance = float(_anderson_darling(excesses))
    beyond = _DRAWS - int(np.searchsorted(_null_statistics(min(k, _LONGEST_DRAW)), distance))
    note = "" if beyond else f"The p-value is a bound: none of {_DRAWS:,} simulations came so far."
    return found | {"Anderson–Darling": (distance, (beyond + 1) / (_DRAWS + 1), note)}


@quiet_underflow
def tail_tests(sample: Sample | ArrayLike, k: int) -> list[TailTest]:
    """Test whether the top k values have a heavy tail, follow a Pareto law, or are cut off.

    All five tests assume independent values and a k that was not chosen to pass them. They count
    censored values as exact. Where at least four values, and at least √k/2, are tied at the
    threshold, none of them is valid, and each is NaN with a note; for counts, use `discrete_fit`.

    Parameters
    ----------
    sample : Sample or array_like
        The observations.
    k : int
        How many of the largest values to test.

    Returns
    -------
    list of TailTest
        The tests of Greenwood, Lewis, Jackson, Anderson–Darling and truncation, in that order.
        Each has a `name`, a `question`, a `statistic`, a `p_value` and a `note`.

    Notes
    -----
    Let Y₁ ≥ Y₂ ≥ … be the values, u = Y_{k+1} the threshold, Z the excesses over it, H Hill's
    estimate, U_i = i·ln(Y_i/Y_{i+1}) and t_i = i/(k + 1). The nulls and the statistics are::

        Greenwood         γ = 0           √(k/4)·(mean Z²/(mean Z)² − 2)
        Lewis             Pareto above u  √(12k)·mean[(t − ½)·U]/H
        Jackson           Pareto above u  √k·mean[(−1 − ln t)·U]/H
        Anderson–Darling  Pareto above u  A²·(1 + 0.6/k) of the log-excesses over H
        Truncation        no upper bound  √(12k)·(E − ½)/(1 − E), with E = mean (u/Y)^(1/H)

    The p-value of Anderson–Darling comes from 19,999 simulated tails, with a fixed seed. The others
    use the normal law, which is rough below k = 20.

    References
    ----------
    Neves and Fraga Alves (2007) for Greenwood's test; Goegebeur, Beirlant and de Wet (2008) for
    those of Lewis and Jackson; Beirlant, Fraga Alves and Gomes (2016) for truncation.

    Examples
    --------
    >>> import evtcore as evt
    >>> tests = evt.tail_tests([(1001 / i) ** 0.5 for i in range(1, 1001)], 200)
    >>> [test.name for test in tests if test.p_value < 0.05]
    ['Greenwood']
    """
    sample = as_sample(sample)
    k = single_k(k, sample.n)
    largest, threshold = sample.descending[[0, k]]
    found: dict[str, tuple[float, float, str]] = {}
    if k < 2:
        why = "A test needs at least two values above the threshold; raise k."
    elif largest == threshold:
        why = "The largest values all equal the threshold; raise k past them."
    elif too_tied(sample, np.array([k])).item():
        why = tied_note(sample)
    else:
        why = "This test needs a positive threshold; lower k."
        heavy = greenwood(sample, np.array([k])).item()
        note = "This proves no power law: lognormal data often give a yes too."
        found["Greenwood"] = heavy, _above(heavy), note * (_above(heavy) < 0.05)
        if threshold > 0:
            found |= _pareto_tests(sample, k)

    flagged = sample.censored is not None and (sample.values[sample.censored] > threshold).any()
    tests = []
    for name, question in _QUESTIONS.items():
        statistic, p_value, note = found.get(name, (math.nan, math.nan, why))
        notes = [note]
        if not math.isnan(p_value):
            rough = k < _FEW and name != "Anderson–Darling"
            notes.append(f"With k below {_FEW} the p-value is rough." * rough)
            notes.append("Censored values count as exact here." * bool(flagged))
        tests.append(TailTest(name, statistic, p_value, question, " ".join(filter(None, notes))))
    return tests
