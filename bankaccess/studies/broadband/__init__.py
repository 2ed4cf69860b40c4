"""Whether broadband replaces branches, after Kim (2022)."""
