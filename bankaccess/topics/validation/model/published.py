"""Figures that others published for the nation. None is computed here.

Table A.7 is with the gradients, and the merger's divestitures are with competition.
"""

PAPER = "Sakong and Zentefis (2022)"
PAPER_YEARS = (2018, 2019)
# Section 3.2: the paper lacks around 40% of the country's branches.
PAPER_COVERAGE = 0.6
# From the text: median miles to the nearest branch.
MEDIAN_MILES = {"nation": 1.07, "cores": 0.91}
# Table A.1, which counts households. "cores" is commuting code 1.
HOUSEHOLDS = {"nation": 138_940_064, "cores": 99_473_952}
SHARES = {"nation": {"black": 0.12, "hispanic": 0.14}, "cores": {"black": 0.15, "hispanic": 0.17}}
# Table A.9, column 1: post offices of median quality, and otherwise as Table A.7, column 1.
WITH_POSTAL = {"log_income": -0.151, "black": 0.043, "asian": 0.734, "hispanic": 0.203}
# Table A.12.
SEGREGATION = {"dissimilarity": 0.447, "entropy": 0.204, "income": 0.059}

FED = "the Federal Reserve's Banking Deserts Dashboard, for 2023, in round numbers"
FED_YEAR = 2023
FED_DESERTS = {"tracts": 3_600, "people": 12e6, "share": 0.038}
