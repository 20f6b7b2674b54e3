"""The mean of a flow that does not settle."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from swirlbook.flow.solution import Solution


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MeanFlow(Solution):
    """The mean of some `samples`, field by field and flux by flux."""

    samples: list[Solution]


def mean_flow(samples: list[Solution]) -> MeanFlow:
    """Average states of one problem. The residuals are those of the last."""
    last = samples[-1]
    means = {
        name: np.mean([getattr(one, name) for one in samples], axis=0)
        for name, value in vars(last).items()
        if isinstance(value, np.ndarray)
    }
    outflows = {
        name: np.mean([one._outflows[name] for one in samples], axis=0) for name in last._outflows
    }
    fields: dict[str, Any] = vars(last) | means | {"_outflows": outflows, "converged": False}
    return MeanFlow(**fields, samples=samples)
