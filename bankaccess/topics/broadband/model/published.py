"""Figures from Kim (2022), for 1,408 counties from 2010 to 2018. None is computed here."""

# Table 5, column 1: estimate and standard error.
DEMAND = {
    "within": (0.0834, 0.0121),
    "rate": (1.060, 0.0381),
    "branches": (1.084, 0.0314),
    "tier_branches": (-0.0718, 0.00609),
    "traffic": (0.00174, 0.000975),
    "website": (0.902, 0.0648),
    "tier": (0.103, 0.00768),
    "income": (0.332, 0.0471),
}
# Table 7.
PROFIT_WEIGHT, OPENING_COST = (1.2451, 0.0681), (6.4427, 0.0809)

FLOORS = (3, 4, 5)
POPULATION_CUTS, INCOME_CUTS = (25_000, 50_000, 100_000), (40_000, 50_000, 75_000)
ALL = "All counties"
BY_POPULATION = ("Under 25,000 people", "25,000 to 50,000", "50,000 to 100,000", "Over 100,000")
BY_INCOME = ("Income under $40,000", "$40,000 to $50,000", "$50,000 to $75,000", "Over $75,000")
GROUPS = (ALL, *BY_POPULATION, *BY_INCOME)
# Tables 8 and 9: a row for each of GROUPS, and a column for each of FLOORS.
BRANCHES_PERCENT = (
    (-0.263, -11.295, -0.003),
    (1.486, -20.356, 0.263),
    (-0.347, -19.641, -0.608),
    (-0.355, -14.833, 0.641),
    (-0.697, -3.807, -0.105),
    (0.289, -19.370, -0.578),
    (-0.300, -12.420, 0.044),
    (-0.930, -7.874, -0.079),
    (2.101, -6.102, 1.242),
)
SURPLUS_DOLLARS = (
    (14, -118, 605),
    (34, -158, 1415),
    (-3, -112, 637),
    (6, -106, 215),
    (19, -93, 50),
    (21, -146, 794),
    (16, -94, 793),
    (6, -134, 315),
    (28, -99, 38),
)
