"""Checks of the values as a set: signs, size, ties, and whether the tail is heavy."""

import math

import numpy as np

from evtcore.arrays import Ints
from evtcore.automatic.any_tail import any_posterior
from evtcore.checks.finding import Finding, amount, counted
from evtcore.diagnostics import greenwood
from evtcore.estimators.censored import exact_by_rank
from evtcore.parameters import signed
from evtcore.paths import gamma_path
from evtcore.sample import Sample
from evtcore.tied_runs import are_counts

_FEW_VALUES, _FEW_EXCESSES = 100, 10
# A tail is not heavy if a γ above the first has a chance below the second.
_HEAVY, _UNLIKELY = 0.2, 0.15

_NEGATIVES = {
    "given": "If the losses are the negative values, take the left tail.",
    "losses": "The negative ones are gains, and the tail in use holds the losses.",
    "reversed": "The signs are reversed, so the negative ones belong to the other tail.",
}


def _zeros_are_rounding(sample: Sample) -> bool:
    """Whether the zeros are just the bottom of a smooth law that was rounded."""
    positive, zeros = sample.descending[: sample.n_positive], sample.n - sample.n_positive
    if not positive.size or sample.descending[-1] < 0 or zeros > 0.05 * sample.n:
        return False
    step = positive[-1]
    fine = step <= 0.01 * positive[positive.size // 2]
    return bool(fine and zeros <= 2 * np.count_nonzero(positive[-4 * zeros - 4 :] <= 5 * step))


def non_positive(sample: Sample, k: int | None) -> Finding | None:
    others = sample.n - sample.n_positive
    if not others or (_zeros_are_rounding(sample) and (k or 0) < sample.n_positive):
        return None
    two_sided = sample.descending[-1] < 0
    kind = "zero or negative" if two_sided else "zero"
    reach = (
        f"They count in n, as they should, but Hill ends at k = {sample.n_positive - 1:,}."
        if sample.n_positive > 1
        else "That leaves no right tail to estimate."
    )
    cure = (
        _NEGATIVES.get(sample.observed.signs, "")
        if two_sided
        else "Keep them: without them every quantile would be too high."
    )
    seen = f"{others:,} of {sample.n:,} values {'is' if others == 1 else 'are'} {kind}."
    return Finding(
        "non_positive",
        f"{seen} {reach} {cure}",
        f"{others:,} {kind}" if two_sided else counted(others, "zero"),
    )


def tiny_sample(sample: Sample, k: int | None) -> Finding | None:
    size = sample.n_positive
    if size < _FEW_VALUES:
        used = min(k or max(size // 5, 1), max(size - 1, 1))
        seen = f"The sample has only {counted(size, 'positive value')}."
        cure = "Read the interval, not the estimate, and gather more data if you can."
        if sample.observed.count:
            seen = f"There are only {counted(size, 'cluster peak')}."
            cure = "Read the interval, not the estimate, or take the peaks among more values."
    elif k is not None and k < _FEW_EXCESSES:
        used, seen, cure = k, f"The estimate rests on only {counted(k, 'value')}.", "Raise k."
    else:
        return None
    effect = f"From the top {used:,}, γ has a standard error of {used**-0.5:.0%} of its size."
    return Finding("tiny_sample", f"{seen} {effect} {cure}", "few values")


def tie_blocks(sample: Sample, last: int) -> tuple[Ints, Ints]:
    """The index of the first of each run of equal values among the top ones, and its length."""
    ordered = sample.descending
    end = sample.n - int(np.searchsorted(ordered[::-1], ordered[min(last, sample.n) - 1]))
    starts = np.flatnonzero(np.concatenate([[True], ordered[1:end] != ordered[: end - 1]]))
    return starts, np.diff(starts, append=end)


def ties(sample: Sample, k: int | None, *, limits: list[float | None]) -> Finding | None:
    """Find equal values near the top that disturb Hill's path.

    Ties count only if the jump that they give Hill's path is large beside its noise. The
    finding has a value if that one alone is heaped, since it may be a limit on part of the sample.
    """
    if sample.descending[0] == sample.descending[-1]:
        message = f"All {sample.n:,} values are equal, so there is no tail. Give data that differ."
        return Finding("ties", message, "all values equal")
    last = min(max(2 * (k or 0), 4 * math.isqrt(sample.n), sample.n // 10), sample.n_positive)
    if last < 2:
        return None
    starts, sizes = tie_blocks(sample, last)
    values = sample.descending[starts]
    following = sample.descending[np.minimum(starts + sizes, sample.n - 1)]
    coarse = following <= 0.99 * values
    # Far down a large sample the noise is tiny, but no one needs γ to better than 2%.
    strength = np.where(sizes >= 0.02 * (starts + sizes), sizes / np.sqrt(starts + sizes), 0)
    marked = ~exact_by_rank(sample)[starts + sizes - 1]
    found = (sizes >= 5) & (strength >= np.where(coarse, 0.7, 2)) & ~marked
    found &= ~np.isin(values, np.array(limits, float))
    if not found.any():
        return None
    block = int(np.where(found, strength, 0).argmax())
    top = int(starts[-1] + sizes[-1])
    effect = "Hill's path is a sawtooth, so the answer depends on the exact k."
    if (edge := int(starts[block])) > 1:
        before, after = gamma_path(sample, k=[edge - 1, edge]).estimate
        effect = f"Hill jumps from {before:.3g} at k = {edge - 1:,} to {after:.3g} at k = {edge:,}."
    cure = (
        "Use unrounded data if there are any, or read γ as the middle of the sawtooth and not at "
        "one k."
    )
    if are_counts(sample):
        cure = (
            "These are whole numbers, so read γ from the discrete fit, and not from Hill at one k."
        )
    alone = sizes.size > 10 and sizes[block] >= 3 * np.delete(sizes, block).max()
    if alone:
        cure = "If that is a limit on some of the values, mark it, so that they are lower bounds."
    return Finding(
        "ties",
        f"The top {top:,} values take only {counted(starts.size, 'distinct value')}; "
        f"{amount(values[block])} occurs {sizes[block]:,} times. {effect} {cure}",
        "tied values",
        float(values[block]) if alone else None,
    )


def _tests_as_light(sample: Sample) -> bool:
    """Whether an exponential tail is not rejected at any of four values of k, and a Pareto is."""
    size = sample.n_positive
    ks = np.array([max(size // share, 8) for share in (20, 10, 5, 3)])
    # In a large sample the body of a heavy-tailed law can look light far beyond its noise.
    deep = np.minimum(ks, [50, 200, 1_000, 5_000]) if size > 5_000 else ks
    score, k = greenwood(sample, np.union1d(ks, deep)), int(ks[2])
    hill, moment = (gamma_path(sample, name, k=k).estimate[0] for name in ("hill", "moment"))
    bent = math.sqrt(k) * (moment - hill) < -2.6 or math.sqrt(k) * moment < -1.5
    return bool(np.fmax.reduce(score) < 2.3 and (bent or (hill < 0.1 and k >= 100)))


def not_heavy(sample: Sample) -> Finding | None:
    """Find a tail that is not heavy, by the automatic answer's γ or by classical tests.

    The tests are the keener on small samples. On large ones they see that a Weibull tail is not
    exponential, and they fail on counts.
    """
    if sample.n_positive < 40 or not (posterior := any_posterior(sample, exact_by_rank(sample))):
        return None
    if posterior.chance_above(_HEAVY) > _UNLIKELY and not _tests_as_light(sample):
        return None
    gamma = signed(float(posterior.gamma(posterior.estimate)), ".2f")
    return Finding(
        "not_heavy",
        f"The tail does not look heavy: a fit that allows any kind of tail gives γ = {gamma}. Hill "
        "and the heavy method give a positive γ on any data, and will overstate high quantiles. "
        "Use the automatic answer or the generalized Pareto fit, which allow γ ≤ 0.",
        "not heavy-tailed",
    )
