"""The values that settings may take: the ranges of numbers, and the options of menus."""

import tomllib
from dataclasses import replace

from evtcore.estimators.port import Q
from evtcore.limits import MAX_PAGE_VALUES
from evtcore.papers import caeiro_gomes, deme
from evtcore.parameters import Parameter
from evtcore.parents import mixture, serial
from evtcore.plotting.theme import PINS
from evtcore.rho import tuning
from evtcore.rho.repair import Free
from tailpath.assets import ASSETS

# Pages allow less than the library, so that any mix of linked sliders stays within its limits.
TAU = replace(tuning.TAU, high=50)
THETA = replace(tuning.THETA, high=10)
ALPHA = replace(tuning.ALPHA, low=0.01, open_low=False, high=10)
DELTA = replace(tuning.DELTA, high=10)
N = Parameter("n", "n", "sample size", 2, MAX_PAGE_VALUES, integer=True)
SEED = Parameter("seed", "seed", "", 0, 2**53 - 100, integer=True)
LESSON_SEED = replace(SEED, name="lesson_seed")
SHIFT = Parameter("shift", "Shift", "added to each value", -1e12, 1e12, track=(-1, 10))
MIX_SHARE = replace(mixture.SHARE, name="mix_share", symbol="Share", meaning="of the second law")
MEMORY = replace(serial.MEMORY, symbol="Memory", meaning="of the series")
K = Parameter("k", "k", "top values used", 1, MAX_PAGE_VALUES - 1, integer=True)
PEAKS = replace(K, name="peaks", symbol="Peaks among the top", meaning="", low=2)
RUN_LENGTH = Parameter("run_length", "Run length", "", 1, 100_000, integer=True)
AT_GAMMA = Parameter("at_gamma", "γ", "true tail index", -10, 1_000, track=(-0.95, 0.95))
AT_RHO = Parameter("at_rho", "ρ", "true second order", -20, 0, track=(-3, 0))
AT_BETA = Parameter("at_beta", "β", "size of the bias", -1_000, 1_000, track=(0.05, 3))
AT_P = Parameter("at_p", "p", "chance of exceeding", 1e-30, 1, open_high=True, track=(0.001, 0.5))
# What the theory of ρ̂ and the theory of efficiency can take of that point.
NEGATIVE_RHO = replace(AT_RHO, high=-0.01, track=(-3, -0.05))
POSITIVE_GAMMA = replace(AT_GAMMA, low=0.001, track=(0.01, 0.99))
SHARE = Parameter("share", "k/n", "share of the values used", 0.05, 0.99, track=(0.05, 0.99))
PORT_Q = replace(Q, name="port_q")
MOST_GROUPS = 8
COLUMN = Parameter("column", "column", "", 1, 100_000, integer=True)
AT_SHARE = Parameter("at_share", "k/n", "share of each group used", 1e-6, 0.99, track=(0.002, 0.4))
BREAK = Parameter("break_at", "Break", "start of the later part")
RATIO = Parameter("ratio", "Ratio", "multiplies γ", 0.1, 10, track=(0.5, 2))
AT_N = replace(N, name="at_n", low=10)
PERIOD = Parameter("period", "T", "return period", 0, 1e12, open_low=True, track=(5, 1_000))
YEARS = Parameter("years", "The number of years", low=1e-6, high=1e12)
EXCEED = Parameter("exceed", "The level")
RETENTION = Parameter("retention", "The retention")
THRESHOLD = Parameter("threshold", "The threshold")
VAR = Parameter("var", "The confidence of the VaR", low=0, high=1, open_low=True, open_high=True)
WIDTH = Parameter("width", "The width", low=0, open_low=True)
# Each free parameter of an estimator of ρ but δ, by the name of its slider.
FREE = {
    f"{kind.name}{place + 1}": Free(kind, place)
    for kind, count in ((tuning.TAU, 8), (tuning.ALPHA, 8), (tuning.ZETA, 4))
    for place in range(count)
}
MAX_PINS = len(PINS)

WHAT_IF_PARENTS = {
    "burr": "Burr",
    "student": "Student t",
    "frechet": "Fréchet",
    "simulated": "As on Simulate",
}
SPLITS = {
    "label": "Label",
    "period": "Period",
    "columns": "Columns",
    "tails": "Tails",
    "seeds": "Seeds",
}
UNITS = {"year": "Per year", "observation": "Per observation"}
SUMMARIES = {"mean": "Mean, RMSE", "median": "Medians"}
PAIRS = {
    "ppwm_hill": "PPWM against Hill",
    "gppwm_hill": "GPPWM against Hill",
    "ppwm_gppwm": "PPWM against GPPWM",
}
FIGURES = (
    *(f"deme_{number}" for number in deme.FIGURES),
    *(f"caeiro_{number}" for number in range(1, 11)),
    *(f"caeiro_tables_{number}" for number in caeiro_gomes.PARENTS),
    "diebolt_1",
)


EXAMPLES: dict[str, dict[str, str]] = tomllib.loads(
    (ASSETS / "examples" / "examples.toml").read_text(encoding="utf-8")
)
TAILS = {"right": "Right", "left": "Left", "absolute": "Absolute"}
CORRECTIONS = {"recipe": "Recipe", "automatic": "Automatic", "sliders": "Sliders"}
