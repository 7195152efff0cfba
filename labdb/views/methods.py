"""Each method in a sentence, with its source."""

from __future__ import annotations

from typing import Any

from labdb import _display as show
from labdb.views import words

_BB = "Belousov and Birger 1983"
_ENDURANCE = {
    "sections": ("rebuilt from P-N sections", f"{_BB}, section 1.2.6"),
    "curve": ("cut from the P-S-N curve", f"{_BB}, equation 22"),
    "probit": ("by probit analysis", "Finney 1971"),
    "staircase": ("by the up-and-down method", "Dixon and Mood 1948"),
}
_PLAIN = {
    "creep": ("Rupture curve σᵐt = C with lognormal times", f"{_BB}, section 2.1.7"),
    "crack": (
        "Paris law for each specimen, and a lognormal tolerance bound on life",
        "Paris and Erdogan 1963; Mostovoy 1987, section 7",
    ),
}
_CURVES = {"random-limit": "Pascual and Meeker 1999", "basquin": f"Basquin 1910; {_BB}, section 1.2"}


def method_row(name: str, found: Any) -> list[str]:
    """The method, its source, its survival and its confidence."""
    if name == "programme":
        return ["Blocks survived, over the reliability factors", "Mostovoy 1987, section 5.4", "by K4", "by K4"]
    if getattr(found, "kind", "") == "life":
        text = (
            f"Damage by the rule '{words.title(found.rule)}' on the lower-bound curve; recordings counted by rainflow"
        )
        confidence = show.percent(found.confidence) if found.confidence else "none"
        return [
            text,
            "Mostovoy 1987, section 4; Bakirov and Tanirbergenova 2020",
            show.percent(found.survival),
            confidence,
        ]
    if name in _PLAIN:
        text, source = _PLAIN[name]
    elif name == "curve":
        text = (
            f"P-S-N curve, {words.title(found.model)}, with {words.title(found.distribution)} lives by maximum "
            f"likelihood and run-outs censored; bound: {words.title(found.method)}"
        )
        source = _CURVES.get(found.model, f"{_BB}, sections 1.1.4 and 1.2")
    elif name == "life":
        bounds = show.listing(dict.fromkeys(words.title(level.life.method) for level in found.levels if level.life))
        text = (
            f"{words.capital(found.distribution)} lives by maximum likelihood, with run-outs censored; bound: "
            f"{bounds or 'binomial'}"
        )
        source = f"{_BB}, sections 1.2.1 and 1.2.2"
    elif name == "endurance":
        how, source = _ENDURANCE[found.method]
        text = f"Endurance limit {how}; bound: {words.title(found.bound_method)}"
    elif name == "basis":
        return [
            f"A- and B-basis values, {words.title(found.method)}",
            "CMH-17-1G 2012, chapter 8",
            "99 % and 90 %",
            "95 %",
        ]
    else:
        text = f"Ratio of {found.law} tolerance limits; probability of failure bounded by the generalised pivot"
        source = f"{_BB}, equations 88 and 89; Weerahandi and Johnson 1992"
    return [text, source, show.percent(found.survival), show.percent(found.confidence)]
