import numpy as np
import pytest

from luxcue.effects.curves import CURVES, ease
from tests.support import reference_effects


@pytest.mark.parametrize("curve", [None, *CURVES])
def test_curve_rises_from_0_to_1_by_its_formula(curve):
    progress = np.linspace(0, 1, 21)
    eased = [ease(curve, u) for u in progress]
    assert eased == pytest.approx([reference_effects.CURVES[curve](u) for u in progress])
    assert (eased[0], eased[-1]) == (0, 1)
    assert (np.diff(eased) > 0).all()
