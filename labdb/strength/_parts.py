"""From the endurance limit of specimens to that of a part (Belousov and Birger 1983, 1.1.5; Mostovoy 1987, 1.3)."""

from __future__ import annotations

from dataclasses import dataclass

from labdb._guards import check_choice, not_negative, positive
from labdb.errors import InputError

PART_RULES = ("additive", "multiplicative")
_STANDARD_SPECIMEN_MM2 = 88.3


def notch_factor(kt: float, sensitivity: float) -> float:
    """The effective concentration factor, from the theoretical one and the notch sensitivity q."""
    if positive(kt, "kt") < 1:
        raise InputError.at("kt", f"A concentration factor of {kt:g} is below 1. Give 1 for a smooth part.")
    if not 0 <= sensitivity <= 1:
        raise InputError.at("sensitivity", f"A notch sensitivity of {sensitivity:g} is not from 0 to 1.")
    return 1 + sensitivity * (kt - 1)


def reduction_factor(
    notch: float = 1.0, size: float = 1.0, surface: float = 1.0, hardening: float = 1.0, rule: str = "additive"
) -> float:
    """ζ, by which the specimens' limit is divided. Size and surface weaken a part when below 1."""
    check_choice(rule, PART_RULES, "rule")
    if positive(notch, "notch") < 1:
        raise InputError.at("notch", f"A notch factor of {notch:g} is below 1. Give 1 for a smooth part.")
    for name, value in (("size", size), ("surface", surface)):
        # Handbooks that divide by these factors give them above 1, which here would strengthen the part.
        if not 0 < value <= 1.15:
            raise InputError.at(name, f"The {name} factor is the share of strength that remains, such as 0.85.")
    if positive(hardening, "hardening") > 5:
        raise InputError.at("hardening", f"No treatment raises a limit {hardening:g} times. Give a factor such as 1.3.")
    weakening = notch / size + 1 / surface - 1 if rule == "additive" else notch / (size * surface)
    return weakening / hardening


@dataclass(frozen=True)
class SimilarLimit:
    """The median of a part's limit as a peak stress, and its deviation over its mean."""

    median: float
    variation: float


def similarity_limit(
    endurance_limit: float, criterion_mm2: float, floor: float, exponent: float, sd_log10: float
) -> SimilarLimit:
    """The peak stress at a part's limit, by the similarity theory of Serensen and Kogaev (Bakirov and
    Tanirbergenova 2020). ``criterion_mm2`` is the loaded perimeter over the relative stress gradient, L/G,
    and ``floor`` the share of the specimens' limit below which nothing fails."""
    if not 0 < floor < 1:
        raise InputError.at("floor", f"A floor of {floor:g} is not a share of the limit. Give one such as 0.5.")
    not_negative(exponent, "exponent")
    excess = (1 - floor) / floor * (positive(criterion_mm2, "criterion") / _STANDARD_SPECIMEN_MM2) ** -exponent
    variation = 0.5 * (1 - 10 ** (-2 * not_negative(sd_log10, "sd_log10"))) * excess / (1 + excess)
    return SimilarLimit(floor * positive(endurance_limit, "endurance_limit") * (1 + excess), variation)
