"""Result files of simulated test campaigns."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

import numpy as np


def _life(stress: float, truth: Mapping[str, float], generator: np.random.Generator) -> float:
    scatter = generator.weibull(truth["shape"]) if "shape" in truth else 10 ** generator.normal(0, truth["sd_log10"])
    return float(truth["reference_cycles"] * (stress / truth["reference_stress"]) ** -truth["m"] * scatter)


def simulated_file(series: Mapping[str, Any], generator: np.random.Generator) -> bytes:
    limit, lines = (
        series["details"]["runout_limit"],
        [f"specimen,stress ({series['details']['unit']}),cycles,outcome,date"],
    )
    for index, stress in enumerate(np.repeat(series["levels"], series["per_level"])):
        life = round(_life(stress, series["truth"], generator), -2)
        result = f"{life:.0f},failure" if life < limit else f"{limit:.0f},runout"
        lines.append(f"{series['prefix']}{index + 1:02},{stress},{result},{series['first_day'] + timedelta(index)}")
    return "\n".join(lines).encode()
