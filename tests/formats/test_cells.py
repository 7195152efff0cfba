from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labdb._units import convert, find_unit, unit_named
from labdb.errors import InputError
from labdb.formats.dates import AmbiguousDateError, parse_date
from labdb.formats.headers import read_header
from labdb.formats.numbers import AmbiguousNumberError, parse_number


@pytest.mark.parametrize(
    "text",
    ["1240000", "1 240 000", "1\u00a0240\u00a0000", "1,240,000", "1.240.000", "1'240'000", "12,40,000", "1.24e6",
     "1,24E+06", "1.24·10⁶", "1,24 x 10^6", "1.240.000,00"],
)  # fmt: skip
def test_spellings_of_a_number(text):
    assert parse_number(text) == 1_240_000


@pytest.mark.parametrize("text", ["", "34O", "1,2,3", "1 24", "nan", "inf", "1e999", "1.2.3", "--5"])
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match=r".*"):
        parse_number(text)


def test_a_lone_mark_before_three_digits_needs_the_decimal_mark():
    with pytest.raises(AmbiguousNumberError):
        parse_number("1,250")
    assert (parse_number("1,250", ","), parse_number("1,250", "."), parse_number("0,250")) == (1.25, 1250, 0.25)


@given(st.integers(0, 10**12), st.sampled_from([",.", ".,", " ,", " .", "'."]))
def test_grouped_numbers_read_back(hundredths, marks):
    written = f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(written) == hundredths / 100


@pytest.mark.parametrize(
    "text",
    ["2026-03-13", "13.03.2026", "13.3.26", "3/13/2026", "13/03/2026", "13 March 2026", "Mar 13, 2026", "13-Mar-26",
     "13 марта 2026 г.", "13. März 2026", "20260313", "46094", "2026-03-13T14:05:00Z"],
)  # fmt: skip
def test_spellings_of_a_date(text):
    assert parse_date(text) == date(2026, 3, 13)


def test_day_or_month_is_never_guessed():
    with pytest.raises(AmbiguousDateError):
        parse_date("03/04/2026")
    assert (parse_date("03/04/2026", "dmy").month, parse_date("03/04/2026", "mdy").month) == (4, 3)


@pytest.mark.parametrize(
    ("text", "unit", "measure"),
    [
        ("stress_amplitude_mpa", "MPa", "amplitude"),
        ("Max. stress [ksi]", "ksi", "max"),
        ("Spannungsamplitude (N/mm²)", "N/mm²", "amplitude"),
        ("Амплитуда напряжений, кгс/мм2", "kgf/mm²", "amplitude"),
        ("Δσ / MPa", "MPa", "range"),
        ("Strain amplitude (%)", "%", "amplitude"),
        ("load_kn", "kN", None),
    ],
)
def test_load_headers(text, unit, measure):
    header = read_header(text)
    assert (header.role, header.unit.symbol, header.measure) == ("stress", unit, measure)


@pytest.mark.parametrize(
    ("text", "factor", "log_base"),
    [("Nf", 1, None), ("Kilocycles", 1e3, None), ("N, тыс. циклов", 1e3, None), ("N·10⁻⁶", 1e6, None),
     ("lg N", 1, 10), ("Reversals to failure", 0.5, None)],
)  # fmt: skip
def test_life_headers(text, factor, log_base):
    header = read_header(text)
    assert (header.role, header.factor, header.log_base) == ("cycles", factor, log_base)


@pytest.mark.parametrize("text", ["Mean stress (MPa)", "Yield stress", "min_stress_mpa", "Cycles per minute"])
def test_look_alike_headers_are_neither_load_nor_life(text):
    assert read_header(text).role not in ("stress", "cycles")


@pytest.mark.parametrize(
    ("spelling", "in_mpa"), [("ksi", 6.894757), ("psi", 6.894757e-3), ("кгс/мм²", 9.80665), ("N/mm2", 1), ("МПа", 1)]
)
def test_units_have_their_defined_sizes(spelling, in_mpa):
    assert convert(1, find_unit(spelling), unit_named("MPa")) == pytest.approx(in_mpa, rel=1e-7)


def test_a_force_is_never_converted_to_a_stress():
    with pytest.raises(InputError, match="measures force"):
        convert(1, unit_named("kN"), unit_named("MPa"))


@pytest.mark.parametrize("spelling", ["mm", "MM", "кгс/м2", "N/m", "k/N"])
def test_a_unit_is_not_taken_for_one_with_the_same_letters(spelling):
    assert find_unit(spelling) is None


@pytest.mark.parametrize(("text", "measure"), [
    ("σ (MPa)", None), ("σ, МПа", None), ("∆σ (MPa)", "range"), ("∆S (MPa)", "range"), ("σ_max (MPa)", "max"),
    ("σ a (MPa)", "amplitude"), ("Peak stress (MPa)", "max"), ("Peak-to-peak stress (MPa)", "range"),
    ("Stress amplitude (MPa, p-p)", "range"), ("stress_pk_pk_mpa", "range"), ("Double amplitude (MPa)", "range"),
    ("2σa (MPa)", "range"), ("Doppelamplitude [MPa]", "range"), ("Δσ/2 (MPa)", "amplitude"),
    ("Stress range / 2 (MPa)", "amplitude"), ("Stress semi-range (MPa)", "amplitude"),
    ("Полуразмах напряжений, МПа", "amplitude"),
])  # fmt: skip
def test_words_that_double_or_halve_a_measure(text, measure):
    header = read_header(text)
    assert (header.role, header.measure, header.unit.symbol) == ("stress", measure, "MPa")


@pytest.mark.parametrize(
    "text", ["Stress (MPa) (x10)", "Amplitude (MPa) (rms)", "Stress (MPa) (log)", "Amplitude (mm)"]
)
def test_a_rescaled_load_has_no_unit_until_one_is_given(text):
    header = read_header(text)
    assert header.unit is None
    assert header.unread


@pytest.mark.parametrize(("text", "role"), [
    ("Stress (min), MPa", "minimum"), ("Stress, mean (MPa)", "mean"), ("Stress, max [MPa]", "stress"),
    ("Mean amplitude (MPa)", None), ("r (mm)", None), ("R (Smin/Smax)", "stress_ratio"),
    ("Stress amplitude (zero mean), MPa", "stress"),
])  # fmt: skip
def test_what_is_set_aside_in_a_header_can_change_its_role(text, role):
    header = read_header(text)
    assert header.role == role
    assert bool(header.unit) == (role in ("minimum", "mean", "stress"))
