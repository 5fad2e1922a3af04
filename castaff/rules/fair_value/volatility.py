"""Volatilities implied by settlement prices."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize.elementwise import find_root

from castaff.rules.fair_value.tree import HIGHEST_VOLATILITY, Floats, Options, price


def implied(options: Options, prices: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """The volatilities, and where the price is out of the tree's reach so that a bound is used."""
    low, high = options.lowest_volatility, np.full_like(prices, HIGHEST_VOLATILITY)
    too_low = prices <= price(options, low) + 1e-9
    at_bound = too_low | (prices >= price(options, high))
    volatility = np.where(too_low, low, high)
    if (inside := np.flatnonzero(~at_bound)).size:

        def excess(trial: Floats, which: NDArray[np.intp]) -> Floats:
            return price(options[which], trial) - prices[which]

        root = find_root(
            excess, (low[inside], high[inside]), args=(inside,), tolerances={"xatol": 1e-7}
        )
        volatility[inside] = root.x
    return volatility, at_bound


def trimmed_mean(by_session: Floats) -> Floats:
    """Each row's mean, without its highest and its lowest."""
    return np.asarray(np.sort(by_session, axis=1)[:, 1:-1].mean(axis=1))
