import random

import pytest

from publisher.formats import spilling_dict


@pytest.mark.parametrize("places", [16, 2**16])
def test_a_ledger_that_spills_many_times_is_still_a_dictionary(monkeypatch, places):
    monkeypatch.setattr(spilling_dict, "_IN_MEMORY", 3)
    monkeypatch.setattr(spilling_dict, "_SLOTS", places)
    dice, spilling, plain = random.Random(1), spilling_dict.SpillingDict(), {}
    for value in range(900):
        key, other = (str(dice.randrange(400)) for _ in range(2))
        spilling.put(key, value)
        plain[key] = value
        assert spilling.get(other) == plain.get(other)
