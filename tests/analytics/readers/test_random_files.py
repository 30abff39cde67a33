"""Known quotes, rates and books in random layouts. The expected rows are those that the generator wrote."""

import pytest

from benchmarks.misreading import verdict, verdict_on_damage
from benchmarks.random_files import damaged, random_case

# The first seeds, and later ones that were once read wrong.
SEEDS = (*range(80), 84, 290, 439, 536, 654, 781, 873, 904, 1031, 1070, 1654, 1985, 2770, 4001, 5753, 9114, 14648)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow
def test_a_random_file_reads_right_and_its_damaged_copy_ends_without_a_traceback(seed):
    case, per_file = random_case(seed), seed % 2 == 0
    assert verdict(case, per_file) in ("right", "right once asked")
    assert verdict_on_damage(damaged(case.source, seed), per_file) in ("read", "refused")


def test_mids_in_percent_that_are_the_same_file_as_in_bp_are_asked_about():
    assert verdict(random_case(622), per_file=True) == "right once asked"
