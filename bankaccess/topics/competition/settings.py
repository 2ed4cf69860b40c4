"""What a link to this topic can set."""

from bankaccess.dashboard.settings import Setting, between, choice, switch, whole
from bankaccess.dataset.schema import Dataset
from bankaccess.topics.competition.model import equilibrium, markets


def _unset(setting: Setting) -> Setting:
    """None until chosen: each view has its own default, and a link keeps every choice made."""
    return Setting(None, setting.parse)


def settings(dataset: Dataset) -> dict[str, Setting]:
    return {
        "topic": choice("topic", ["concentration", "merger", "measures"]),
        "by": _unset(choice("by", markets.OWNERS)),
        "market": _unset(choice("market", markets.MARKETS)),
        "uncapped": _unset(switch("uncapped")),
        **{role: whole(role, 0, 0, 999_999_999) for role in ("buyer", "target")},
        **{
            name: between(name, getattr(equilibrium.Assumptions, name), *limits)
            for name, limits in equilibrium.LIMITS.items()
        },
    }
