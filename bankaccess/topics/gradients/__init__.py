"""How access varies with income and race, and how sure that is."""
