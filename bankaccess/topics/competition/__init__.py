"""Concentration, mergers, markups and diversification."""
