"""The public reference data, which is read where it lies."""

import json
from pathlib import Path

import pandas as pd

LAMINATE = "sn/shimokawa_hamaguchi_laminate.csv"
ALUMINIUM = "sn/birnbaum_saunders_6061T6.csv"
STEEL_452 = "sn/pylife_452_specimens.csv"


class Reference:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.expected = json.loads((self.folder / "expected.json").read_text(encoding="utf-8"))

    def results(self, name):
        """Stress, cycles and run-out flags, read without labdb's own reader."""
        table = pd.read_csv(self.folder / name)
        return (
            table.iloc[:, 0].to_numpy(),
            table["cycles"].to_numpy(),
            (table["outcome"] == "runout").to_numpy(),
        )


def maximum_likelihood(expected):
    """The parameters of an entry of expected.json, under labdb's names."""
    left_out = {"log_likelihood", "sd_log10_sample", "lower_bound_99_95"}
    return {name.removesuffix("_mle"): value for name, value in expected.items() if name not in left_out}


def status(result, name):
    return {diagnostic.name: diagnostic.status for diagnostic in result.diagnostics}[name]
