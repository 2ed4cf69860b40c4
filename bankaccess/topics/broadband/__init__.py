"""Who lacks both a branch and broadband, and whether one replaces the other."""
