"""The Black-share gradient with three of our choices moved toward the paper's method.

Each is set by what the paper says of its data, and none by the coefficient that results.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bankaccess.base.cache import cached
from bankaccess.measure import quality
from bankaccess.measure.access import access
from bankaccess.measure.selection import Selection
from bankaccess.topics import gradients
from bankaccess.topics.validation.model.nation import require_surveys
from bankaccess.topics.validation.model.published import PAPER_COVERAGE


@dataclass(frozen=True)
class Choices:
    equal: bool = False
    large_banks: bool = False
    size: bool = False


VARIANTS = {
    "default": Choices(),
    "equal": Choices(equal=True),
    "large_banks": Choices(large_banks=True),
    "size": Choices(size=True),
    "together": Choices(True, True, True),
}


def of_large_banks(certs: pd.Series) -> pd.Series:
    """Which branches belong to the largest banks that together reach the paper's coverage.

    Banks with as many branches as the last one needed are all kept.
    """
    sizes = certs.map(certs.value_counts())
    return sizes >= np.quantile(sizes, 1 - PAPER_COVERAGE, method="higher")


def black_share(nation: Selection, choices: Choices) -> tuple[float, int]:
    """The coefficient, and the number of block groups behind it."""
    chosen = nation.but(quality="equal") if choices.equal else nation
    if choices.large_banks:
        sites = quality.branches(chosen)
        sites = sites[of_large_banks(sites["cert"])]
        phi = chosen.sums(sites, sites["quality"])
    else:
        phi = access(chosen)
    specification = gradients.Specification(cluster="tract")
    sample = gradients.sample_of(chosen, specification, phi, [phi])
    if choices.size:  # residents stand in for the paper's count of phones
        sample = replace(sample, rows=sample.rows.assign(log_devices=np.log(sample.rows["weight"])))
    fit = gradients.of_sample(sample, specification, chosen)[0]
    return fit.coefficients["black"].estimate, fit.n


@cached
def sensitivities(nation: Selection) -> pd.DataFrame:
    """`gap_closed` is the move as a share of the default's distance from the published figure."""
    require_surveys(nation.dataset)
    rows = [(name, *black_share(nation, choices)) for name, choices in VARIANTS.items()]
    table = pd.DataFrame(rows, columns=["variant", "black", "n"])
    target = gradients.published_gradients(gradients.Specification(), False).estimate["black"]
    move = table["black"] - table["black"][0]
    return table.assign(move=move, published=target, gap_closed=move / (target - table["black"][0]))
