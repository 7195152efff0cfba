import pytest

from labdb import calculators, validation
from labdb.validation._cases import Case


@pytest.mark.parametrize("case", validation._CASES, ids=lambda case: case.method)
def test_check_value(case):
    assert [check for check in case.run() if not check.passed] == []


def test_every_calculator_has_a_check_value():
    assert calculators.CALCULATORS.keys() - {case.calculator for case in validation._CASES} == set()


def test_a_wrong_last_digit_fails():
    checks = Case("m", "s", {"a": "2.008", "b": "2.008", "c": "2.008"}, lambda: [2.0085, 2.009, float("nan")]).run()
    assert [check.passed for check in checks] == [True, False, False]
