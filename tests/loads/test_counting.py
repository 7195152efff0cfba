from collections import Counter

import numpy as np
import pytest
import rainflow as peer
from hypothesis import given
from hypothesis import strategies as st

from labdb import loads
from labdb.errors import InputError

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]


def table(cycles, means=False):
    counted = Counter()
    for size, mean, count in zip(cycles.ranges.tolist(), cycles.means.tolist(), cycles.counts.tolist(), strict=True):
        counted[(size, mean) if means else size] += count
    return dict(counted)


@st.composite
def signals(draw):
    """Long enough for the passes, with ties, plateaus and ring-downs."""
    generator, n = np.random.default_rng(draw(st.integers(0, 10**6))), draw(st.sampled_from([5, 12, 60, 3000]))
    shapes = [
        generator.integers(-3, 4, n),
        generator.integers(-900, 900, n),
        generator.integers(-5, 6, n).cumsum(),
        (-1) ** np.arange(n) * np.abs(np.arange(n) % draw(st.integers(2, 2000)) - draw(st.integers(0, 999))),
        (-1) ** np.arange(n) * (1 + np.abs(generator.integers(0, 4, n).cumsum() - draw(st.integers(0, 4000)))),
    ]
    return np.concatenate(draw(st.lists(st.sampled_from(shapes), min_size=1, max_size=3))).astype(float)


def test_the_example_of_astm_e1049():
    assert table(loads.rainflow(ASTM)) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
    assert table(loads.rainflow(ASTM, residue="repeat")) == {3: 1, 4: 1, 7: 1, 9: 1}
    assert table(loads.count_cycles(ASTM, "ranges")) == {3: 0.5, 4: 1, 6: 1, 7: 0.5, 8: 1}
    assert table(loads.count_cycles(ASTM, "full-cycles"), means=True) == {(4, 1): 1}


def test_half_sums_and_maxima_by_hand():
    signal = [0, 4, -2, 2, 1, 3, -8]
    halves = {(4, 2): 0.5, (6, 1): 0.5, (4, 0): 0.5, (1, 1.5): 0.5, (2, 2): 0.5, (11, -2.5): 0.5}
    assert table(loads.count_cycles(signal, "half-sums"), means=True) == halves
    assert table(loads.count_cycles(signal, "maxima"), means=True) == {(8, 0): 1, (4, 0): 1, (6, 0): 1}


@pytest.mark.parametrize(
    ("samples", "expected"),
    [
        ([], {}),
        ([3, 3, 3, 3], {}),
        ([0, 5], {5: 0.5}),
        ([0, 5, 5, 5, 0], {5: 1}),
        ([0, 10, 4, 6, 0], {2: 1, 10: 1}),
        (np.array([0, 30000, -30000, 30000, 0], dtype=np.int16), {30000: 1, 60000: 1}),
        ([0, 10, np.nan, 0, 8, 0], {10: 1, 8: 1}),
    ],
)
def test_awkward_signals(samples, expected):
    cycles = loads.rainflow(samples)
    assert table(cycles) == expected
    assert cycles.missing == np.isnan(samples).sum()


@given(signals())
def test_rainflow_agrees_with_the_rainflow_package(signal):
    expected = Counter()
    for size, mean, count, *_ in peer.extract_cycles(signal):
        expected[size, mean] += count
    assert table(loads.rainflow(signal), means=True) == {key: n for key, n in expected.items() if key[0]}


@pytest.mark.parametrize("method", loads.COUNTING_METHODS)
@given(
    signals(),
    st.lists(st.integers(0, 4000), max_size=30),
    st.sampled_from(loads.RESIDUE_RULES),
    st.sampled_from([0, 3, 500]),
)
def test_chunk_boundaries_change_nothing(method, signal, cuts, residue, gate):
    chunks = np.split(signal, sorted({cut % len(signal) for cut in cuts}))
    pieces = loads.Cycles.joined(loads.count_chunks(chunks, method, residue=residue, gate=gate, mean=signal.mean()))
    assert table(pieces, True) == table(loads.count_cycles(signal, method, residue=residue, gate=gate), True)
    assert method == "maxima" or pieces.ranges.min(initial=gate) >= gate


@pytest.mark.parametrize("method", ["rainflow", "half-sums", "maxima"])
@given(signals())
def test_a_repeating_history_counts_what_one_more_repeat_adds(method, signal):
    def counted(repeats, residue):
        cycles = loads.count_chunks([signal] * repeats, method, residue=residue, mean=0.25)
        return Counter(table(loads.Cycles.joined(cycles), True))

    assert counted(1, "repeat") == counted(4, "half") - counted(3, "half")


@given(signals(), st.sampled_from([2, 7, 400]))
def test_a_gate_drops_just_the_small_loops(signal, gate):
    every = table(loads.rainflow(signal, residue="repeat"), True)
    assert table(loads.rainflow(signal, residue="repeat", gate=gate), True) == {
        key: n for key, n in every.items() if key[0] >= gate
    }


@pytest.mark.parametrize("name", ["histories/wafo_sea.csv", "histories/munich_bridge_reference.csv"])
def test_the_counts_of_the_reference_histories(reference, name):
    cycles = loads.rainflow(np.loadtxt(reference.folder / name, delimiter=",", skiprows=1, usecols=1))
    found = {
        "total_cycles": cycles.total_cycles,
        "max_range": cycles.max_range,
        "whole": (cycles.counts == 1).sum(),
        "halves": (cycles.counts == 0.5).sum(),
    } | {f"sum_count_range{m}": cycles.counts @ cycles.ranges**m for m in (3, 5)}
    assert {key: found[key] for key in reference.expected[name]} == pytest.approx(reference.expected[name], rel=1e-9)


@pytest.mark.parametrize("samples", [["a"], [[1, 2], [3, 4]], [1j, 2]])
def test_what_is_no_signal_is_refused(samples):
    with pytest.raises(InputError, match="samples must be"):
        loads.rainflow(samples)
