"""Cox-Ross-Rubinstein, for many options at once."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

MAX_STEPS = 100
DAYS_A_YEAR = 365
HIGHEST_VOLATILITY = 5.0

# Few enough options at a time for their trees to stay in the processor's cache.
_BATCH = 256


@dataclass(frozen=True)
class Options:
    """One element per option. `spot` is the price less the present value of dividends."""

    spot: Floats
    strike: Floats
    sign: Floats
    """1 for a call and −1 for a put."""
    days: Floats
    rate: Floats
    american: bool

    def __getitem__(self, which: NDArray[np.intp] | NDArray[np.bool_]) -> "Options":
        columns = {each.name: getattr(self, each.name) for each in fields(self)[:-1]}
        return Options(**{name: c[which] for name, c in columns.items()}, american=self.american)

    @property
    def lowest_volatility(self) -> Floats:
        """Below this the chance of an up move would leave the range from 0 to 1."""
        longest_step = self.days / np.maximum(np.minimum(self.days, MAX_STEPS) - 1, 1)
        limit: Floats = np.abs(self.rate) * np.sqrt(longest_step / DAYS_A_YEAR)
        return np.maximum(1.01 * limit, 0.01)


def price(options: Options, volatility: Floats) -> Floats:
    """One step a day, at most 100, averaged over n and n − 1 steps to damp the tree's wobble."""
    values = np.maximum(options.sign * (options.spot - options.strike), 0)
    volatility = np.maximum(volatility, options.lowest_volatility)
    steps = np.minimum(options.days, MAX_STEPS).astype(int)
    for n in np.unique(steps[steps > 0]):
        members = np.flatnonzero(steps == n)
        for batch in np.array_split(members, -(-len(members) // _BATCH)):
            trees = [roll_back(options[batch], volatility[batch], k) for k in (n, max(n - 1, 1))]
            values[batch] = (trees[0] + trees[1]) / 2
    return values


def roll_back(options: Options, volatility: Floats, steps: int) -> Floats:
    """The value on one tree. Rows are nodes and columns are options."""
    dt = options.days / DAYS_A_YEAR / steps
    jump = volatility * np.sqrt(dt)
    growth = np.exp(options.rate * dt)
    chance = (growth - np.exp(-jump)) / (2 * np.sinh(jump))
    up, down = chance / growth, (1 - chance) / growth

    # Every level's prices are each second row of this one ladder.
    ladder = options.spot * np.exp(np.arange(-steps, steps + 1)[:, None] * jump)
    payoff = np.maximum(options.sign * (ladder - options.strike), 0)
    by_parity = np.ascontiguousarray(payoff[::2]), np.ascontiguousarray(payoff[1::2])
    values = by_parity[0].copy()
    scratch = np.empty_like(values)
    for back in range(1, steps + 1):
        nodes = steps + 1 - back
        level, above = values[:nodes], scratch[:nodes]
        np.multiply(values[1 : nodes + 1], up, out=above)
        level *= down
        level += above
        if options.american:
            np.maximum(level, by_parity[back % 2][back // 2 : back // 2 + nodes], out=level)
    return np.asarray(values[0])
