"""The fit of the recommended law to many studies."""

import numpy as np
import pytest

from swirlbook.cyclone.recommended import LAW, pooling
from swirlbook.errors import InputError
from swirltools.readers.measured_runs import measured_cut_sizes


def test_the_shipped_coefficients_are_the_fit_to_their_last_digit():
    fitted = pooling.fit_law(measured_cut_sizes())
    assert fitted.coefficients == pytest.approx(LAW.coefficients, abs=0.51e-4)


def test_three_studies_are_enough_to_leave_one_out():
    runs = measured_cut_sizes()
    first = runs["study"].unique()
    assert len(list(pooling._left_out(runs[runs["study"].isin(first[:3])], None))) == 3
    with pytest.raises(InputError, match="3 or more"):
        next(pooling._left_out(runs[runs["study"].isin(first[:2])], None))


def test_offsets_that_are_seen_exactly_give_the_conjugate_scatter():
    offsets, exact = np.array([0.5, -0.3, 0.1]), np.array([[1e-10]])
    studies = [
        pooling._Study(np.zeros((1, len(LAW.coefficients))), x[None], exact) for x in offsets
    ]
    expected = np.sqrt((4 * 0.25**2 + offsets @ offsets) / (4 + 3))
    assert pooling._settle(studies, heavy_tails=False)[2] == pytest.approx(expected, rel=1e-5)
