"""The demo laboratory, simulated from the parameters in demo.toml. Internal."""

from __future__ import annotations

import tomllib
from importlib.resources import files
from typing import Any

import numpy as np

from labdb.lab import Lab

from .simulation import simulated_file, simulated_readings, simulated_recording, truth_line

_SIMULATED = "Simulated, not measured."


def parameters() -> dict[str, Any]:
    return tomllib.loads((files(__name__) / "demo.toml").read_text(encoding="utf-8"))


def populate(lab: Lab) -> None:
    """Fill an empty laboratory through the same calls that users make."""
    lab, demo = lab.as_author("demo"), parameters()
    for index, series in enumerate(demo["series"]):
        name = series["name"]
        lab.add_series(name, note=f"{_SIMULATED} The truth: {truth_line(series)}.", **series["details"])
        content = simulated_file(series, np.random.default_rng([demo["seed"], index]))
        lab.import_file(content, name, file_name=f"{name}-simulated.csv")
        for code, reason in series.get("excluded", {}).items():
            lab.exclude(name, code, reason=reason)
        for code, stress in series.get("running", {}).items():
            lab.log(name, code, stress, outcome="running")
    for material in demo["materials"]:
        lab.edit_material(material["name"], note="Typical values for the demo, not measured.", **material)
    _add_tensometry(lab, demo)
    for assessment in demo["assessments"]:
        lab.save_assessment(assessment["name"], assessment["kind"], **assessment["inputs"])
    lab.edit_settings(**demo["settings"])
    for summary in demo["summaries"]:
        reason = summary.pop("accept_all", None)
        draft = lab.draft_summary(**summary)
        if reason:
            lab.issue_summary(draft.id, accept_all=reason)


def _add_tensometry(lab: Lab, demo: dict[str, Any]) -> None:
    generator = np.random.default_rng(demo["seed"])
    for part in demo["parts"]:
        lab.add_part(name := part["name"], _SIMULATED)
        if "readings" in part:
            lab.import_readings(simulated_readings(part, generator), name, file_name=f"{name}-simulated.csv")
    for recording in demo["recordings"]:
        content = simulated_recording(recording, generator)
        name = recording["name"]
        lab.import_signal(content, name, file_name=f"{name}-simulated.csv", note=_SIMULATED)
        for channel in recording["channels"]:
            lab.calibrate(name, channel["name"], zero=channel["zero"], modulus_mpa=recording["modulus_mpa"])
