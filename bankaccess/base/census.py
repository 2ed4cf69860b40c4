"""Facts about the American Community Survey's income tables."""

INCOME_TOP_CODE, INCOME_BOTTOM_CODE = 250_001, 2_499
# Lower edges of table B19001's lines 2 to 17, in thousands of dollars.
INCOME_BIN_EDGES = (0, 10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 75, 100, 125, 150, 200)
