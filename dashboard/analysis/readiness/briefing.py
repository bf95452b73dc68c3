"""A project's briefing: the verdict that Readiness, Projects and the report all quote."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.forecast import RANGE_LEVELS, ForecastInputs, Pin, forecast_on
from dashboard.analysis.readiness import verdict_words as words
from dashboard.analysis.readiness.live_product import (
    LiveStatus,
    backlog_words,
    live_headline,
    live_status,
)
from dashboard.analysis.settings import is_users_own, project_criterion, project_plan
from dashboard.cache import cached
from dashboard.store import Project
from dashboard.store.settings import CriterionSetting, PlanSetting
from srgm_core import Criterion, FailureData, Plan, Verdict, planning
from srgm_core.forecasting import Process
from srgm_core.planning import ConditionResult
from srgm_core.reading import guesses_against_ready, unconfirmed_guesses

Lead = Literal["verdict", "forecast", "live", "unconfirmed", "too-little-data"]
"""What the headline is about. It is the "forecast" until the user has set a limit after release."""


class Estimate(NamedTuple):
    """A forecast count: the median and its 90% range."""

    low: int
    middle: int
    high: int

    @property
    def range_words(self) -> str:
        """Words such as "5 to 45"."""
        return f"{self.low:,} to {self.high:,}"

    def sentence(self, data: FailureData, period: float) -> str:
        """Say that this many defects are to be expected in the `period` after release."""
        count = f"{words.defects(self.middle)} ({self.range_words})"
        return f"Expect about {count} {words.after_release(data, period)}."


@dataclass(frozen=True, kw_only=True)
class Briefing:
    """The verdict and the forecast that pages quote for a release. Times are in the data's unit."""

    data: FailureData
    process: Process
    plan: Plan
    verdict: Verdict
    """The core's verdict. Without `has_limit` it may be on the suggested limit: do not quote it."""
    has_limit: bool
    """Whether the user has set or accepted a limit after release."""
    period: float
    """The time after release that `expected` covers."""
    expected: Estimate | None
    """The defects after the planned release. None with too little data."""
    live: LiveStatus | None
    pinned: str | None
    """The name of the model that the figures rest on, if the user pinned one."""
    needs_confirming: bool = False
    """Whether the verdict is kept from "ready" only by an unconfirmed reading of the file."""
    unchecked_limits: tuple[str, ...] = ()
    """The defects, such as "open Blocker", whose saved limit the data cannot check. Set only
    where the verdict would otherwise be "ready"."""

    @property
    def is_held_back(self) -> bool:
        """Whether "ready" waits for a guess to be confirmed or for a limit to be checked."""
        return self.needs_confirming or bool(self.unchecked_limits)

    @property
    def lead(self) -> Lead:
        """What the headline is about."""
        if self.expected is None:
            return "too-little-data"
        if self.live:
            return "live"
        if not self.has_limit:
            return "forecast"
        return "unconfirmed" if self.is_held_back else "verdict"

    @property
    def is_ready(self) -> bool:
        """Whether the release is ready, or on track, by the user's own conditions."""
        return self.has_limit and self.verdict.state == "ready" and not self.is_held_back

    @property
    def label(self) -> str:
        """The headline in a few words, for a badge."""
        return self._badge[0]

    @property
    def tone(self) -> wording.Tone:
        """The badge's tone. It is never "good" or "bad" on a limit that the user has not set."""
        return self._badge[1]

    @property
    def headline(self) -> str:
        """The answer in a sentence."""
        if self.lead == "too-little-data":
            return self._open_defects_words or words.too_little_data(self.data)
        if self.live:
            return live_headline(self.data, self.live)
        if self.lead == "forecast" and self.expected:
            return self.expected.sentence(self.data, self.period)
        return self._verdict_headline

    @property
    def headline_with_chance(self) -> str:
        """The headline, for a place with no checklist to give the chance."""
        if self.lead != "verdict" or self.is_ready or not self.chance:
            return self.headline
        return f"{self.headline} The chance is {wording.chance(self.chance)}."

    @property
    def alert(self) -> str | None:
        """A broken condition, in a sentence, where the headline is not the verdict."""
        if self.lead not in ("forecast", "live"):
            return None
        if self.lead == "live" and self.has_limit and not self.is_ready:
            return self._verdict_headline
        return self._open_defects_words

    @property
    def detail(self) -> str:
        """The sentences that follow the headline. There may be none."""
        sentences: list[str | None] = []
        if self.lead == "verdict":
            sentences += words.explanation(self.data, self.verdict, self.process)
        elif self.lead == "forecast":
            sentences.append(words.waiting_words(self.verdict, self.process))
        elif self.lead == "too-little-data" and self._open_defects_words:
            sentences.append("There is too little data to forecast the rest.")
        elif self.live and self.live.backlog:
            sentences.append(backlog_words(self.data, self.live.backlog))
        if self.plan.release is not None and self.plan.release < self.data.end and not self.live:
            sentences.append(
                f"The planned date, {wording.when(self.data, self.plan.release)}, has passed."
            )
        return " ".join(filter(None, sentences))

    @property
    def conditions(self) -> tuple[ConditionResult, ...]:
        """The user's own conditions. A suggested limit is not among them."""
        return tuple(c for c in self.verdict.conditions if self.has_limit or c.kind == "open")

    @property
    def chance(self) -> float | None:
        """The chance of meeting every condition on the planned date, if there is one to quote."""
        return self.verdict.chance if self.has_limit and self.expected else None

    @property
    def sign_off(self) -> float | None:
        """The time at which the verdict is expected to turn to "ready", if there is one."""
        return words.sign_off_time(self.data, self.verdict) if self.lead == "verdict" else None

    @property
    def sign_off_words(self) -> str:
        """The sign-off date, "Now" or "No date yet". A dash where there is no verdict to date."""
        missing = words.NO_DATE if self.lead == "verdict" else wording.UNKNOWN
        return words.date_or_now(self.data, self.sign_off, missing)

    @property
    def sign_off_range(self) -> str | None:
        """The sign-off date's 80% range in words."""
        return None if self.sign_off is None else words.sign_off_range(self.data, self.verdict)

    @property
    def _open_defects_words(self) -> str | None:
        still_open = words.still_open(self.verdict)
        return f"Not ready: {wording.listing(still_open)}." if still_open else None

    @property
    def _verdict_headline(self) -> str:
        if self.unchecked_limits:
            which = wording.listing(self.unchecked_limits)
            return f"Not ready until your limit on {which} defects can be checked."
        if self.needs_confirming:
            return "Not ready until you confirm how the file was read."
        return words.headline(self.data, self.verdict)

    @property
    def _badge(self) -> tuple[str, wording.Tone]:
        if self.lead == "verdict":
            return words.badge(self.data, self.verdict)
        if self.lead == "unconfirmed":
            return "Needs confirming" if self.needs_confirming else "Not checked", "caution"
        if self.alert or (self.expected is None and self._open_defects_words):
            return "Not ready", "caution"
        if self.live:
            return self.live.badge
        return "No limit set" if self.lead == "forecast" else "Cannot tell yet", "neutral"


def project_briefing(
    project: Project, criterion: Criterion | None = None, plan: Plan | None = None
) -> Briefing:
    """Return the briefing under the saved settings, or under a what-if's `criterion` and `plan`."""
    arguments = _briefing_arguments(project, criterion, plan)
    return _held_back_if_unsure(project, _briefing(*arguments))


def known_briefing(project: Project) -> Briefing | None:
    """Return `project_briefing` if its forecast is in the cache, and otherwise None."""
    known = _briefing.peek(*_briefing_arguments(project, None, None))
    return known and _held_back_if_unsure(project, known)


def briefing_if_pinned(
    project: Project, pin: Pin | None, criterion: Criterion | None = None, plan: Plan | None = None
) -> Briefing:
    """Return `project_briefing` as it would be with `pin`, or with no pin. Nothing is saved."""
    settings = project.settings.changed(pinned_model=pin and pin.to_setting(project.data))
    return project_briefing(replace(project, settings=settings), criterion, plan)


def _briefing_arguments(
    project: Project, criterion: Criterion | None, plan: Plan | None
) -> tuple[ForecastInputs, Criterion, Plan, bool]:
    """Return the arguments of `_briefing`, which are its key in the cache."""
    criterion = criterion or project_criterion(project)
    limits_after_release = planning.without_open_conditions(criterion) is not None
    has_limit = limits_after_release and is_users_own(project, criterion)
    return ForecastInputs.of(project), criterion, plan or project_plan(project), has_limit


@cached
def _briefing(
    inputs: ForecastInputs, criterion: Criterion, plan: Plan, has_limit: bool
) -> Briefing:
    forecast, period = forecast_on(inputs), criterion.period_for(inputs.data)
    verdict = srgm.assess(forecast, criterion, plan)
    expected = live = None
    if planning.can_be_judged(forecast):
        quantiles = planning.defects_after(forecast, plan, period, RANGE_LEVELS)
        expected = Estimate(*map(int, quantiles))
        live = live_status(inputs, period) if inputs.process == "continuous" else None
    return Briefing(
        data=inputs.data,
        process=inputs.process,
        plan=plan,
        verdict=verdict,
        has_limit=has_limit,
        period=period,
        expected=expected,
        live=live,
        pinned=forecast.model,
    )


def _held_back_if_unsure(project: Project, briefing: Briefing) -> Briefing:
    """Withhold "ready" if a saved limit cannot be checked, or a guess could overturn it."""
    if not briefing.is_ready:
        return briefing
    if (saved := project.settings.criterion) and (unchecked := saved.left_out(project.data)):
        return replace(briefing, unchecked_limits=tuple(unchecked))
    if not (guesses := unconfirmed_guesses(project.reading)):
        return briefing

    def is_ready(other: FailureData) -> bool:
        # The other reading may count in another unit, and the settings convert to it.
        criterion = CriterionSetting.of(project.data, briefing.verdict.criterion).for_data(other)
        plan = PlanSetting.of(project.data, briefing.plan).for_data(other)
        inputs = ForecastInputs.of(replace(project, data=other))
        return criterion is not None and planning.is_ready(forecast_on(inputs), criterion, plan)

    return replace(briefing, needs_confirming=bool(guesses_against_ready(guesses, is_ready)))
