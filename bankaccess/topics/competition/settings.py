"""What a link to this topic can set."""

from bankaccess.dashboard.settings import Setting, between, choice, switch, whole
from bankaccess.dataset.schema import Dataset
from bankaccess.topics.competition.model import equilibrium, markets


def settings(dataset: Dataset) -> dict[str, Setting]:
    return {
        "topic": choice("topic", ["concentration", "merger", "measures"]),
        "by": choice("by", markets.OWNERS),
        "market": choice("market", markets.MARKETS),
        "uncapped": switch("uncapped"),
        **{role: whole(role, 0, 0, 999_999_999) for role in ("buyer", "target")},
        **{
            name: between(name, getattr(equilibrium.Assumptions, name), *limits)
            for name, limits in equilibrium.LIMITS.items()
        },
    }
