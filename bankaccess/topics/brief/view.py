"""The brief, as the pages offer it."""

from collections.abc import Callable

from bankaccess.dashboard import state
from bankaccess.measure.selection import Selection
from bankaccess.topics import gradients
from bankaccess.topics.brief.report.extra_page import ExtraPage


def maker(
    selection: Selection, extra: Callable[[], ExtraPage] | None = None
) -> Callable[[], bytes]:
    options = (
        state.get("deciles"),
        state.get("palette"),
        state.get("rule"),
        gradients.chosen_specification(),
    )
    cost = state.get("cost")

    def make() -> bytes:
        from bankaccess.topics.brief.report.pdf import BriefOptions, make_brief

        return make_brief(selection, BriefOptions(*options, cost), extra() if extra else None)

    return make
