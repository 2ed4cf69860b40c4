"""Slow, obvious twins of the fast code. Nothing here imports bankaccess."""

import numpy as np


def haversine(lat1, lon1, lat2, lon2):
    """Miles from each first point (rows) to each second point (columns)."""
    lat1, lon1 = (np.radians(np.asarray(v, float))[:, None] for v in (lat1, lon1))
    lat2, lon2 = (np.radians(np.asarray(v, float))[None, :] for v in (lat2, lon2))
    h = (
        np.sin((lat2 - lat1) / 2) ** 2
        + np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    )
    return 2 * 3956.5 * np.arcsin(np.sqrt(np.minimum(h, 1)))


def gravity(lat1, lon1, lat2, lon2, weight, beta=0.8, radius=10):
    miles = haversine(lat1, lon1, lat2, lon2)
    return (np.maximum(miles, 0.1) ** -beta * (miles <= radius)) @ np.asarray(weight, float)


def deposit_quality(deposits):
    deposits = np.asarray(deposits, float)
    positive = deposits[deposits > 0]
    low, median, high = np.percentile(positive, [1, 50, 99])
    return np.array([min(max(d if d > 0 else median, low), high) / median for d in deposits])


def full_service(toy, year):
    return toy.sod[(year == toy.sod.YEAR) & toy.sod.BRSERTYP.isin([11, 12])]


def toy_access(toy, year, beta=0.8, radius=10):
    homes, banks = toy.centers, full_service(toy, year)
    return gravity(
        *(homes.LATITUDE, homes.LONGITUDE, banks.SIMS_LATITUDE, banks.SIMS_LONGITUDE),
        *(deposit_quality(banks.DEPSUMBR), beta, radius),
    )


def median_resident(values, people):
    return np.quantile(np.repeat(np.asarray(values), people), 0.5, method="inverted_cdf")


def chance_published(value, mean):
    """P(published value | Poisson mean), by adding over every true count."""
    from scipy.stats import laplace, poisson

    k = np.arange(int(3 * max(np.max(mean), np.max(value)) + 80))[:, None]
    low = np.select([value == 0, value == 4], [-np.inf, 2], value) - k
    high = np.where(value == 0, 2, value + 1) - k
    noise = laplace(scale=10 / 9)
    given = np.where(low > 0, noise.sf(low) - noise.sf(high), noise.cdf(high) - noise.cdf(low))
    return (poisson.pmf(k, mean) * np.where(k == 0, value == 0, given)).sum(axis=0)
