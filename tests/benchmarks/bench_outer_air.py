"""Fit the exchange of the outer air on the dryer's mean over time, and test it at the second duty.

The fit takes the least root-mean-square gap in temperature at the 18 points, on the grid below. The
test passes within 3 K. Each duty's finest stored mean is used.
"""

from itertools import product

import pandas as pd

from swirlbook.dryer import simulate_dryer
from swirlbook.dryer.outer_air import FITTED, OuterExchange
from swirltools.studies.spray_dryer.stored_flows import SECOND_DUTY, load_time_means
from swirltools.studies.spray_dryer.time_mean import gaps

STRENGTHS, SPREADS = (0.025, 0.05, 0.1, 0.2), (0.05, 0.2)


def gap(exchange, *, second=False, resolution="coarse"):
    result = simulate_dryer(
        exchange=exchange, resolution=resolution, **SECOND_DUTY if second else {}
    )
    *_, mean = load_time_means(result, second=second).values()
    return {"cells": mean.cells} | gaps(mean, result)


if __name__ == "__main__":
    grid = {
        (c, s): gap(OuterExchange(strength=c, spread=s)) for c, s in product(STRENGTHS, SPREADS)
    }
    fit = pd.DataFrame(grid).T.rename_axis(["strength", "spread"])
    print(fit.round(2), f"\nbest: {fit.rms_temperature_k.idxmin()}; in use: {FITTED}\n")
    tests = {
        (duty, model): gap(exchange, second=duty == "second", resolution="standard")
        for duty, (model, exchange) in product(
            ("paper's", "second"), {"without": None, "with": FITTED}.items()
        )
    }
    print(pd.DataFrame(tests).T.rename_axis(["duty", "exchange"]).round(2))
