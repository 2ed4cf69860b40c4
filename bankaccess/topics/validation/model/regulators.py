"""Our side of what federal agencies published."""

from bankaccess.base.errors import InputError, UnavailableError
from bankaccess.measure.selection import Selection
from bankaccess.topics import competition, deserts
from bankaccess.topics.validation.model.published import FED_DESERTS
from bankaccess.topics.validation.model.rows import Figures


def fed_deserts(nation: Selection) -> Figures:
    found = deserts.deserts_of(nation, "fed")
    return {name: (getattr(found, name),) for name in FED_DESERTS}


def merger(nation: Selection) -> Figures:
    """BB&T with SunTrust, screened by holding company on uncapped deposits in metro markets."""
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
    return {
        "caught": (len(case.flagged(dataset, markets)),),
        "flagged": (markets["fails_regulators"].sum(),),
    }
