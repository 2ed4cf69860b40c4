"""The access measure: scenario, places, sites, quality, distance, and groups of people."""
