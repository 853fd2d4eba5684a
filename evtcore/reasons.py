"""Why an estimate is NaN."""

from enum import IntEnum


class Reason(IntEnum):
    """The status of one estimate. Its lower-case name is what `EstimatorPath.reason` holds."""

    OK = 0
    BAD_K = 1
    NONPOSITIVE = 2
    DEGENERATE = 3
    OUT_OF_DOMAIN = 4
    OUT_OF_RANGE = 5
    NO_CORRECTION = 6
    CENSORED = 7
    TOO_DEEP = 8
    TIED_MAXIMUM = 9
    TIED_RANKS = 10
    NO_MAXIMUM = 11
    NO_ROOT = 12
    NO_VALUE = 13

    @property
    def code(self) -> str:
        return self.name.lower()

    @property
    def brief(self) -> str:
        """The cause in a few words, for a label."""
        return _BRIEF[self]

    def explain(self, target: str) -> str:
        """The cause and the cure, for a path of "gamma", "scale" or "rho"."""
        if self is Reason.OUT_OF_RANGE and target != "rho":
            return (
                "C needs an estimate of γ inside the estimator's range, and must fit a float64; "
                "try another k or Hill"
            )
        return _EXPLANATIONS[self]

    def explain_rho(self, k: int, n_positive: int) -> str:
        """The cause and the cure for ρ at one k. The cure depends on where that k stands."""
        if self in (Reason.OK, Reason.NO_VALUE) or n_positive < 4:
            return self.explain("rho")
        cause, usual = self.explain("rho").partition(";")[0], 9 * n_positive // 10
        if k >= n_positive:
            return f"{cause}; lower that k to about {usual:,}"
        if k < 0.8 * n_positive:
            return f"{cause}; ρ shows only at a large k, so raise that k to about {usual:,}"
        cure = "set δ to 0" if self is Reason.OUT_OF_DOMAIN else "try another estimator of ρ"
        if self is Reason.OUT_OF_RANGE:
            cure += ", though data near an exact power law have no ρ to find"
        return f"{cause}; that k is large enough, so {cure}"


_EXPLANATIONS = {
    Reason.OK: "the estimate exists",
    Reason.BAD_K: "this estimator needs more values above the threshold; raise k",
    Reason.NONPOSITIVE: "the threshold is zero or negative; lower k",
    Reason.DEGENERATE: "the largest values are too alike to show a tail; raise k past the ties",
    Reason.OUT_OF_DOMAIN: (
        "the two differences that δ weighs have opposite signs; raise k, or set δ to 0"
    ),
    Reason.OUT_OF_RANGE: (
        "the statistic lies outside the range J that a negative ρ can give; raise k, or try "
        "another estimator of ρ"
    ),
    Reason.NO_CORRECTION: "ρ or β cannot be estimated on this sample; use plain Hill",
    Reason.CENSORED: "all the values used are censored; raise k past them",
    Reason.TOO_DEEP: "too few usable values are left below the threshold; lower k",
    Reason.TIED_MAXIMUM: (
        "the two largest values are equal, which leaves this estimator undefined at every k; "
        "use the moment estimator"
    ),
    Reason.TIED_RANKS: "two of the values of ranks k, 2k and 4k are equal; try another k",
    Reason.NO_MAXIMUM: (
        "the likelihood has no maximum with γ > −1, as the excesses are few, tied or end "
        "abruptly; raise k"
    ),
    Reason.NO_ROOT: (
        "the top values lean towards the largest, so no cut-off Pareto tail fits them; try "
        "another k"
    ),
    Reason.NO_VALUE: "the function gave no finite number; try another k, or mend the function",
}

_BRIEF = {
    Reason.OK: "",
    Reason.BAD_K: "k is too small",
    Reason.NONPOSITIVE: "threshold not positive",
    Reason.DEGENERATE: "top values tied",
    Reason.OUT_OF_DOMAIN: "opposite signs",
    Reason.OUT_OF_RANGE: "out of range",
    Reason.NO_CORRECTION: "no ρ or β",
    Reason.CENSORED: "all censored",
    Reason.TOO_DEEP: "k is too large",
    Reason.TIED_MAXIMUM: "two largest tied",
    Reason.TIED_RANKS: "values tied",
    Reason.NO_MAXIMUM: "no maximum",
    Reason.NO_ROOT: "no solution",
    Reason.NO_VALUE: "no number",
}
