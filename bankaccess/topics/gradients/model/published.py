"""Coefficients published by Sakong and Zentefis (2022). None of these is computed here.

They are national, use branch quality estimated from visits, and also control for device counts.
"""

from dataclasses import dataclass

from bankaccess.topics.gradients.model.specification import TERMS, Specification

PAPER = "Sakong and Zentefis (2022)"

# Table A.7, weighted by population. By (metro cores only, age controls): the column number, then
# the estimates and standard errors in the order of TERMS.
_TABLE_A7 = {
    (False, False): (1, (-0.129, 0.023, 0.808, 0.163, 0.386), (0.005, 0.010, 0.020, 0.012, 0.041)),
    (False, True): (2, (-0.065, 0.081, 0.781, 0.232, 0.408), (0.005, 0.011, 0.020, 0.013, 0.042)),
    (True, False): (3, (-0.137, -0.043, 0.755, 0.123, 0.391), (0.005, 0.010, 0.019, 0.011, 0.044)),
    (True, True): (4, (-0.080, 0.019, 0.727, 0.197, 0.411), (0.004, 0.010, 0.019, 0.013, 0.045)),
}
_NA = float("nan")  # a standard error that is missing from our copy of the text
# Tables III and IV, weighted by devices, in the same layout.
_BY_DEVICES = {
    ("III", "access"): {
        (False, False): (
            1,
            (-0.151, 0.015, 0.870, 0.162, 0.360),
            (0.005, 0.011, 0.022, 0.013, 0.046),
        ),
        (False, True): (2, (-0.076, 0.110, 0.851, 0.283, 0.434), (_NA, 0.012, 0.022, 0.014, 0.046)),
        (True, False): (
            3,
            (-0.168, -0.061, 0.790, 0.108, 0.324),
            (_NA, 0.011, 0.021, 0.013, 0.048),
        ),
        (True, True): (
            4,
            (-0.098, 0.047, 0.780, 0.249, 0.422),
            (0.005, 0.012, 0.021, 0.014, 0.049),
        ),
    },
    ("III", "demand"): {
        (False, False): (
            5,
            (0.438, 0.055, -0.352, -0.050, -0.242),
            (_NA, 0.019, 0.033, 0.023, 0.064),
        ),
        (False, True): (
            6,
            (0.309, -0.118, -0.349, -0.294, -0.408),
            (_NA, 0.019, 0.032, 0.025, 0.064),
        ),
        (True, False): (
            7,
            (0.466, 0.158, -0.264, 0.025, -0.182),
            (0.009, 0.020, 0.034, 0.026, 0.076),
        ),
        (True, True): (
            8,
            (0.332, -0.048, -0.283, -0.265, -0.403),
            (0.009, 0.021, 0.032, 0.027, 0.076),
        ),
    },
    ("IV", "visitors"): {
        (False, False): (
            2,
            (0.287, 0.070, 0.518, 0.112, 0.118),
            (0.007, 0.015, 0.029, 0.019, 0.050),
        ),
        (False, True): (
            3,
            (0.232, -0.008, 0.502, -0.011, 0.026),
            (0.007, 0.015, 0.028, 0.021, 0.050),
        ),
        (True, False): (
            4,
            (0.298, 0.097, 0.526, 0.133, 0.141),
            (0.008, 0.016, 0.029, 0.021, 0.061),
        ),
        (True, True): (
            5,
            (0.234, -0.001, 0.497, -0.016, 0.019),
            (0.008, 0.016, 0.029, 0.023, 0.062),
        ),
    },
}


@dataclass(frozen=True)
class Published:
    source: str
    estimate: dict[str, float]
    se: dict[str, float]


def published_gradients(specification: Specification, with_visits: bool) -> Published:
    """The paper's baseline column that is closest to this specification."""
    name, table = "A.7", _TABLE_A7
    if with_visits:
        name, table = next(
            (n, t) for (n, o), t in _BY_DEVICES.items() if o == specification.outcome
        )
    column, estimates, errors = table[specification.metro_core, specification.age]
    return Published(
        f"{PAPER}, Table {name}, column {column}",
        dict(zip(TERMS, estimates, strict=True)),
        dict(zip(TERMS, errors, strict=True)),
    )
