"""Central differences, the yardstick for every gradient."""

import numpy as np


def central_differences(function, x, step=1e-4):
    """Fourth-order differences, so that steps can be long enough to stay clear of rounding error."""
    x = np.asarray(x, dtype=float)
    steps = np.broadcast_to(step, x.shape)
    slopes = np.empty(x.shape)
    for at in np.ndindex(x.shape):
        move = np.zeros(x.shape)
        move[at] = steps[at]
        near, far = (function(x + k * move) - function(x - k * move) for k in (1, 2))
        slopes[at] = (8 * near - far) / (12 * steps[at])
    return slopes
