"""Whatever the server does for a tab keeps to the memory budget, and ends when the tab has gone."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from tailpath.server import sign
from tailpath.server.live_charts import LiveCharts, OutOfDate
from tailpath.server.stopping import Stopped, Watch, stoppable
from tailpath.server.wire import Json
from tailpath.state import budget
from tailpath.state.view import View

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Tab:
    connected: Callable[[], bool] = lambda: True

    @contextmanager
    def working(self, wanted: Callable[[], bool] = lambda: True) -> Iterator[None]:
        """Around work for this tab, in which `Stopped` is raised if it has gone or is unwanted."""
        watch = Watch(lambda: self.connected() and wanted())

        def waiting(still: bool) -> None:
            watch.check()
            sign.waiting(still)

        with budget.claiming(self, waiting), stoppable(watch):
            yield

    def fetch(
        self,
        make: Callable[[], T],
        view: View | None,
        if_stopped: type[Exception],
        wanted: Callable[[], bool] = lambda: True,
    ) -> T:
        """Work on a view that the browser asks for between runs."""
        try:
            with self.working(wanted):
                budget.work(budget.WORK_BYTES * view.sample.n if view else 0)
                return make()
        except Stopped:
            raise if_stopped from None


class TabCharts(LiveCharts):
    """Its files end with the tab, and its frames and charts also when the page has moved on."""

    def __init__(self, tab: Tab) -> None:
        super().__init__()
        self._tab = tab

    def _shows(self, revision: str) -> bool:
        return self.run is not None and self.run.revision == revision

    def _fetch(self, make: Callable[[], T], wanted: Callable[[], bool] = lambda: True) -> T:
        return self._tab.fetch(make, self.run.view if self.run else None, OutOfDate, wanted)

    def _each(self, parts: Iterator[Json], wanted: Callable[[], bool]) -> Iterator[Json]:
        try:
            while (part := self._fetch(partial(next, parts, None), wanted)) is not None:
                yield part
        except OutOfDate:
            return

    def frames(self, wanted: str, *asked: Any, **named: Any) -> Iterator[Json]:
        frames = super().frames(wanted, *asked, **named)
        return self._each(frames, partial(self._shows, wanted))

    def offline(self, *asked: Any, **named: Any) -> Iterator[Json]:
        return self._each(super().offline(*asked, **named), lambda: True)

    def scene(self, wanted: str, *asked: Any, **named: Any) -> Json:
        make = partial(super().scene, wanted, *asked, **named)
        return self._fetch(make, partial(self._shows, wanted))

    def table(self, *asked: Any, **named: Any) -> str:
        return self._fetch(partial(super().table, *asked, **named))

    def code(self, *asked: Any, **named: Any) -> str:
        return self._fetch(partial(super().code, *asked, **named))
