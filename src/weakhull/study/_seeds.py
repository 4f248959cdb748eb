"""Where the generators get their randomness."""

import numpy as np

from weakhull.basics import _arguments

Seed = int | np.random.Generator | None


def generator(seed: Seed) -> np.random.Generator:
    """A generator that is passed in is used as it is, so that calls can share one stream."""
    if seed is None or isinstance(seed, np.random.Generator):
        return np.random.default_rng(seed)
    return np.random.default_rng(_arguments.whole(seed, "seed", 0))
