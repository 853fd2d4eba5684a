"""Settings, resolved against the sample: everything that a chart needs to know."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from evtcore import (
    EstimatorPath,
    InputError,
    RhoEstimator,
    Sample,
    fit_rho,
    gamma_path,
    rho_path,
    scale_path,
)
from evtcore.arrays import Ints
from evtcore.cache import lazy
from evtcore.checks.finding import Finding
from evtcore.checks.order import allowed_for
from evtcore.dependence import refusal
from evtcore.estimators import PORT, CorrectedHill
from evtcore.estimators.base import GammaEstimator
from evtcore.estimators.registry import ESTIMATORS
from evtcore.estimators.second_order import default_k_rho
from evtcore.k_grid import distinct
from evtcore.own import OwnFunction
from evtcore.parameters import Parameter
from evtcore.parents.base import Parent
from evtcore.plotting.chart import Span
from evtcore.plotting.k_axis import POINTS, KAxis
from evtcore.rho.functions import RHO_FUNCTIONS, AnyRho
from evtcore.rho.repair import Repair, nearest_valid
from evtcore.rho.tuning import Tuning
from evtcore.rho_fit import RhoFit
from evtcore.simulation.stack import Estimator
from evtcore.simulation.tally import Work
from evtcore.simulation.theory import positive_size
from tailpath.state import budget, samples
from tailpath.state.domains import FREE, NEGATIVE_RHO
from tailpath.state.rho_settings import is_free, names, tuning_of
from tailpath.state.samples import Source, Upload
from tailpath.state.settings import Settings
from tailpath.state.theory_parent import theory_parent
from tailpath.state.variations import parent_of

T = TypeVar("T")

DEFAULT_ESTIMATORS = ("hill", "ppwm", "corrected_hill")
NARROW_DELTA, WIDE_DELTA = 1.5, 4.0


@dataclass(frozen=True, eq=False)
class View:
    """The fields named `page_…` are this page's defaults, and `windows` are its charts' zooms.

    `results` has what the page's studies had found when its run began. For a frame of a drag,
    `before_drag` is the view that the page itself shows. The view of one group has it as `part`.
    """

    settings: Settings
    upload: Upload | None = None
    page_family: str = "excesses"
    page_axis: str = "k"
    page_estimators: tuple[str, ...] = DEFAULT_ESTIMATORS
    page_simulates: bool = False  # whether it has a use for a parent beside a real sample
    results: Mapping[Work, Any] = field(default_factory=dict)
    windows: Mapping[str, Span] = field(default_factory=dict)
    before_drag: "View | None" = None
    part: Source | None = None

    @property
    def at_rest(self) -> "View":
        """The view to ask for whatever must hold still while a slider is dragged."""
        return self.before_drag or self

    @lazy
    def _kept(self) -> dict[Hashable, Any]:
        return {}

    def reuse(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Compute a result once for this view. A frame also takes those of the view at rest.

        `key` must cover all that a slider could change about the result, the sample included.
        """
        if key in self.at_rest._kept:
            return self.at_rest._kept[key]
        if key not in self._kept:
            self._kept[key] = compute()
        return self._kept[key]

    def ks(self, axis: KAxis, points: int = POINTS) -> Ints:
        """The values of k to draw, the two marked ones among them."""
        marked = np.minimum([self.at_rest.k, self.at_rest.k_rho], axis.last)
        key = ("ks", axis.sample, axis.kind, axis.last, axis.window, points)
        return self.reuse(key, lambda: distinct(axis.ks(points), marked))

    @lazy
    def parent(self) -> Parent:
        return parent_of(self.settings)

    @property
    def n(self) -> int:
        """The size of a simulated sample."""
        return self.settings.n

    @property
    def seed(self) -> int:
        return self.settings.seed

    @lazy
    def simulation(self) -> Source:
        return samples.simulated(self.parent, self.n, self.seed)

    @property
    def awaits_upload(self) -> bool:
        """Whether the view was made on a file, or a reading of one, that this tab does not have."""
        settings, upload = self.settings, self.upload
        return settings.upload and not (upload and settings.file in (None, upload.fingerprint))

    @lazy
    def source(self) -> Source:
        if self.part:
            return self.part
        if self.settings.upload and self.upload and not self.awaits_upload:
            return samples.uploaded(self.upload, self.settings)
        if self.settings.example:
            return samples.example(self.settings.example, self.settings)
        return self.simulation

    @property
    def sample(self) -> Sample:
        return self.source.sample

    def showing(self, sample: Sample) -> "View":
        """These settings on another sample, which has had its remedies."""
        budget.keep(sample)
        part = replace(self.source, sample=sample, parent=None, upload=None)
        return View(self.settings, part=part)

    def on_part(self, key: Hashable, sample: Sample) -> "View":
        """These settings on some of the values that were read, which `key` tells from others."""
        part, settings = samples.of_a_part(self.source, key, sample, self.settings)
        return View(settings, part=part)

    def truth(self, target: str) -> float:
        """The true "gamma", "scale" or "rho" of a simulated sample, or NaN."""
        return getattr(self.source.parent, target, math.nan)

    def _k_within(self, chosen: int | None, default: int, n: int) -> int:
        # A k beyond the sample is kept only while a stand-in is shown for a missing file.
        return chosen if chosen and chosen < n else min(default, n - 1)

    @property
    def k(self) -> int:
        return self._k_within(self.settings.k, math.isqrt(4 * self.sample.n), self.sample.n)

    @property
    def k_rho(self) -> int:
        return self._k_within(self.settings.k_rho, default_k_rho(self.sample), self.sample.n)

    @property
    def level(self) -> float:
        return self.settings.level

    @lazy
    def wants_dependence(self) -> bool:
        """As the user has chosen, or else whether the large values come in clusters."""
        if self.before_drag:
            return self.before_drag.wants_dependence
        if self.settings.dependent is not None:
            return self.settings.dependent
        clustered = any(finding.code == "clustered" for finding in self.source.findings)
        return clustered and not refusal(self.sample)

    @property
    def dependent(self) -> bool:
        """Whether bands and intervals allow for serial dependence."""
        return self.wants_dependence and not refusal(self.sample)

    @property
    def dependence_refused(self) -> str:
        """Why the bands ignore a dependence that was asked for, or ""."""
        why = refusal(self.sample) if self.wants_dependence else ""
        return why and f"{why} Until then, intervals take the values as independent."

    def with_dependence(self, findings: list[Finding]) -> list[Finding]:
        """Findings as they read beside this view's intervals."""
        if why := self.dependence_refused:
            return [*findings, Finding("dependence_refused", why, "dependence not allowed for")]
        return allowed_for(findings) if self.dependent else findings

    @property
    def findings(self) -> list[Finding]:
        return self.with_dependence(self.source.findings)

    @property
    def axis_kind(self) -> str:
        return self.settings.axis or self.page_axis

    def k_axis(self, chart: str, last: int | None = None) -> KAxis:
        last = min(last or self.sample.n_positive - 1, self.sample.n - 1)
        return KAxis(
            self.sample, self.axis_kind, max(last, 1), self.windows.get(chart), self.at_rest.k
        )

    def path(self, target: str, estimator: Estimator, k: Ints | int) -> EstimatorPath:
        """The library's path of "gamma", "scale" or "rho" on the current sample."""

        def compute() -> EstimatorPath:
            if isinstance(estimator, AnyRho):
                return rho_path(self.sample, estimator, k=k)
            path = gamma_path if target == "gamma" else scale_path
            return path(self.sample, estimator, k=k, level=self.level, dependent=self.dependent)

        ks = k if isinstance(k, int) else k.tobytes()
        return self.reuse((target, estimator, ks, self.sample), compute)

    @lazy
    def tuning(self) -> Tuning:
        """Where the sliders for ρ stand, which may be a setting without an estimator."""
        return tuning_of(self.settings, self.page_family)

    @lazy
    def repair(self) -> Repair | None:
        moved = FREE.get(self.settings.moved or "")
        return nearest_valid(self.tuning, moved) if self.tuning.fault else None

    @lazy
    def rho_estimator(self) -> RhoEstimator:
        """The sliders' estimator, or the nearest one that exists."""
        return self.repair.estimator if self.repair else RhoEstimator.of(self.tuning)

    @property
    def rho_fit(self) -> RhoFit | None:
        """The one estimate of ρ, which no slider moves; None if every large value is censored."""
        try:
            return fit_rho(self.sample, self.level)
        except InputError:
            return None

    @property
    def pins(self) -> tuple[Tuning, ...]:
        return self.settings.pins

    @lazy
    def pin_names(self) -> dict[Tuning, str]:
        """Names that tell the pins from each other, and from the sliders' own estimator."""
        return names((*self.pins, self.rho_estimator))

    @property
    def may_narrow_delta(self) -> bool:
        """Whether δ can be kept to the stretch in which linked log-spacings always work."""
        tuning = self.tuning
        linked_spacings = tuning.family == "spacings" and not is_free(self.settings)
        return linked_spacings and tuning.delta <= NARROW_DELTA

    @property
    def last_delta(self) -> float:
        """Where the δ slider and the axes of δ end."""
        if self.may_narrow_delta and not self.settings.wide:
            return NARROW_DELTA
        return max(WIDE_DELTA, math.ceil(self.tuning.delta))

    def gamma_estimator(self, name: str) -> GammaEstimator:
        """An estimator from the table, tuned as the settings say."""
        default = ESTIMATORS[name]
        if isinstance(default, CorrectedHill) and self.settings.correction == "sliders":
            return CorrectedHill(self.rho_estimator, self.k_rho)
        if isinstance(default, CorrectedHill) and self.settings.correction == "automatic":
            return CorrectedHill("automatic")
        return default.tuned(**self._tuning_of(default))

    def _tuning_of(self, estimator: GammaEstimator | OwnFunction) -> dict[str, float]:
        names = {p.name: f"{estimator.name}_{p.name}" for p in estimator.parameters}
        chosen = self.settings.estimator_parameters
        return {p: chosen[s] for p, s in names.items() if s in chosen}

    def rho_function(self, name: str) -> OwnFunction:
        """An estimator of ρ outside the two families, tuned as the settings say."""
        return RHO_FUNCTIONS[name].tuned(**self._tuning_of(RHO_FUNCTIONS[name]))

    @lazy
    def rho_functions(self) -> list[OwnFunction]:
        """Those that are shown beside the sliders' estimator."""
        return [self.rho_function(n) for n in RHO_FUNCTIONS if n in self.settings.rho_estimators]

    @property
    def usual_estimators(self) -> tuple[str, ...]:
        """The estimators that are drawn until the user chooses."""
        flagged = not self.page_simulates and self.sample.censored is not None
        return ("hill", "censored_hill") if flagged else self.page_estimators

    @lazy
    def estimators(self) -> list[GammaEstimator]:
        chosen = self.settings.estimators or self.usual_estimators
        return [self.ported(self.gamma_estimator(name)) for name in ESTIMATORS if name in chosen]

    def ported(self, estimator: GammaEstimator) -> GammaEstimator:
        """The estimator, made free of a shift if the settings ask for that."""
        return PORT(estimator, self.settings.port_q) if self.settings.port else estimator

    def point(self, parameter: Parameter) -> float:
        """A coordinate of the point of theory, brought within what this page can take."""
        return min(max(self.settings[parameter.name], parameter.low), parameter.high)

    @property
    def at_rho(self) -> float:
        return self.point(NEGATIVE_RHO)

    @lazy
    def _at_parent(self) -> tuple[Parent, str]:
        return theory_parent(self.settings.at_parent, self.at_rho, self.settings.at_beta)

    @property
    def at_parent(self) -> Parent:
        return self._at_parent[0]

    @property
    def at_parent_fault(self) -> str:
        """Why Burr stands in for the parent that was chosen, or ""."""
        return self._at_parent[1]

    @property
    def at_n(self) -> int:
        return self.settings.at_n

    @property
    def at_k(self) -> int:
        half = positive_size(self.at_parent, self.at_n) // 2
        return self._k_within(self.settings.at_k, half, self.at_n)
