"""Our side of what federal agencies published."""

from bankaccess.base.cache import cached
from bankaccess.base.errors import InputError, UnavailableError
from bankaccess.measure.selection import Selection
from bankaccess.topics import competition, deserts
from bankaccess.topics.validation.model.published import FED_DESERTS
from bankaccess.topics.validation.model.rows import Figures


def fed_deserts(nation: Selection) -> Figures:
    found = deserts.deserts_of(nation, "fed")
    return {name: (getattr(found, name),) for name in FED_DESERTS}


@cached
def _screened(nation: Selection) -> tuple[list[str], int]:
    """The divestiture markets that the regulators' screen flags, and how many it flags in all."""
    case, dataset = competition.BBT_SUNTRUST, nation.dataset
    if dataset.manifest.simulated:
        raise UnavailableError("The sample's banks are invented, so it has no BB&T or SunTrust.")
    if nation.year != case.year:
        raise UnavailableError(
            f"This dataset lacks the nation's branches of {case.year}, the last list before the "
            "merger was announced."
        )
    dataset.require("metros", "a screen by metro area")
    definition = competition.Definition(by="holding", capped=False, market="metro")
    try:
        found = competition.screen(nation, definition, *case.certs)
    except InputError as reason:
        raise UnavailableError(str(reason)) from reason
    markets = found.markets.rename_axis("market").reset_index()
    return case.flagged(dataset, markets), int(markets["fails_regulators"].sum())


def merger(nation: Selection) -> Figures:
    caught, flagged = _screened(nation)
    return {"caught": (len(caught),), "flagged": (flagged,)}


def missed_markets(nation: Selection) -> list[str]:
    return [name for name in competition.BBT_SUNTRUST.markets if name not in _screened(nation)[0]]
