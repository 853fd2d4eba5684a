"""The sliders of each lesson, in the order of the course. Their names appear in links."""

from typing import NamedTuple

from evtcore.parameters import Parameter


class Control(NamedTuple):
    parameter: Parameter
    default: float
    step: float


def _control(
    name: str, symbol: str, meaning: str, span: tuple[float, float], default: float, step: float
) -> Control:
    whole = isinstance(step, int)
    return Control(
        Parameter(name, symbol, meaning, *span, integer=whole, track=span), default, step
    )


SETTLE_GAMMA = _control("settle_gamma", "γ", "tail index", (0.1, 1.5), 1.2, 0.01)
TRADE_K = _control("trade_k", "k", "top values used", (5, 600), 100, 1)
TRADE_SAMPLES = _control("trade_samples", "Samples", "drawn", (1, 70), 1, 1)
HORROR_RHO = _control("horror_rho", "ρ", "second order", (-2, -0.1), -0.25, 0.01)
CHAIN_K = _control("chain_k", "k", "top values used", (10, 4_990), 4_500, 10)
CHAIN_DELTA = _control("chain_delta", "δ", "second ratio", (0, 1.5), 1.5, 0.01)
DELTAS_RHO = _control("deltas_rho", "ρ", "true second order", (-2, -0.5), -1.0, 0.01)
PWM_GAMMA = _control("pwm_gamma", "γ", "tail index", (0.05, 0.95), 0.2, 0.01)
PWM_RHO = _control("pwm_rho", "ρ", "second order", (-4, -0.5), -1.0, 0.05)
CANCEL_RHO = _control("cancel_rho", "ρ", "second order", (-2, 0), -0.5, 0.01)
COVER_K = _control("cover_k", "k", "top values used", (5, 500), 50, 1)
ELUSIVE_RHO = _control("elusive_rho", "ρ", "true second order", (-2, -0.25), -0.25, 0.025)
ELUSIVE_N = _control("elusive_n", "n", "sample size", (500, 5_000), 5_000, 100)
CLUSTERS_MEMORY = _control("clusters_memory", "m", "memory", (0, 0.9), 0.8, 0.01)

CONTROLS = {
    "settle": (SETTLE_GAMMA,),
    "trade": (TRADE_K, TRADE_SAMPLES),
    "horror": (HORROR_RHO,),
    "chain": (CHAIN_K, CHAIN_DELTA),
    "deltas": (DELTAS_RHO,),
    "pwm": (PWM_GAMMA, PWM_RHO),
    "cancel": (CANCEL_RHO,),
    "cover": (COVER_K,),
    "elusive": (ELUSIVE_RHO, ELUSIVE_N),
    "clusters": (CLUSTERS_MEMORY,),
}
