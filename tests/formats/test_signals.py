import io
import zipfile

import lvm_read
import numpy as np
import pandas as pd
import pytest
import rpc3
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from nptdms import ChannelObject, TdmsFile, TdmsWriter

from labdb.errors import ImportRefusedError, InputError
from labdb.formats.signals import read_signal, text
from labdb.formats.signals.channel import SignalReading


def read(content, **options):
    """Each column's unit and values by its name."""
    reading, pieces = SignalReading(**options), {}
    for channel, samples in read_signal(io.BytesIO(content.encode() if isinstance(content, str) else content), reading):
        pieces.setdefault(channel, []).append(samples * channel.scale)
    return {c.name: (c.unit, np.concatenate([[], *pieces.get(c, [])]).tolist()) for c in reading.channels}


@pytest.mark.parametrize(
    ("name", "options", "columns"),
    [
        ("raw/instron_bluehill2_cyclic.csv", {"skiprows": 5}, {1: ("Extension", "mm"), 2: ("Load", "N")}),
        ("raw/instron_wavematrix_peaks_25-2.csv", {"skiprows": 1}, {7: ("Load(8800 (0,1):Load):Maximum", "kN")}),
        (
            "raw/mts_testsuite_de.csv",
            {"skiprows": 8, "sep": ";", "decimal": ","},
            {3: ("Ch 1 Kraft", "kN"), 8: ("1281068", "mm")},
        ),
        (
            "raw/mts793_mpt_modulus_de.dat",
            {"skiprows": 15, "nrows": 572, "sep": "\t", "decimal": ",", "encoding": "cp1252"},
            {1: ("Laufzeit", "s"), 3: ("Ch 1 Kraft", "kN"), 7: ("2157", "mm")},
        ),
        ("histories/munich_bridge_reference.csv", {"skiprows": 1}, {1: ("DMS_CN", "um\\m")}),
        ("histories/wafo_sea.csv", {"skiprows": 1}, {0: ("time_s", "s"), 1: ("elevation_m", "m")}),
    ],
)
def test_text_from_rigs_agrees_with_pandas(reference, name, options, columns):
    found = read((reference.folder / name).read_bytes())
    table = pd.read_csv(reference.folder / name, header=None, dtype=str, **options)
    for index, (channel, unit) in columns.items():
        assert found[channel] == (unit, [float(cell.replace(",", ".")) for cell in table[index]])


@pytest.mark.parametrize("name", ["short", "multi_time_column", "with_empty_fields"])
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_labview_agrees_with_lvm_read(reference, name):
    path = reference.folder / f"raw/labview_{name}.lvm"
    found, segment = read(path.read_bytes()), lvm_read.read(str(path), read_from_pickle=False, dump_file=False)[0]
    expected = [column.tolist() for column in segment["data"].T if np.isfinite(column).all()]
    assert [values for _, values in found.values() if values] == expected
    assert name != "short" or [unit for unit, _ in found.values()] == ["Newtons", "m/s^2"]


def test_binary_files_agree_with_their_libraries(reference):
    path = reference.folder / "raw/rpc3_ncode_5ch.rsp"
    found = read(path.read_bytes())
    for channel in rpc3.read(str(path))[0]:
        assert found[channel.name] == (channel.unit, pytest.approx(channel.data.tolist(), rel=1e-6))
    path = reference.folder / "raw/ni_raw1.tdms"
    assert list(read(path.read_bytes()).values()) == [
        ("Volts", c[:].tolist()) for c in TdmsFile.read(path).groups()[0].channels()
    ]


@pytest.mark.parametrize("name", ["raw/rpc3_ncode_5ch.rsp", "raw/ni_raw1.tdms"])
def test_a_damaged_binary_file_is_refused_or_read_but_never_crashes(reference, name):
    content, generator, refused = (reference.folder / name).read_bytes(), np.random.default_rng(0), 0
    for place in generator.integers(8, 4000, 60):
        for spoilt in (content[:place], content[:place] + generator.bytes(4) + content[place + 4 :]):
            try:
                with np.errstate(all="ignore"):
                    read(spoilt)
            except InputError:
                refused += 1
    assert refused > 10


def test_tdms_channels_of_one_name_and_of_text():
    with TdmsWriter(stream := io.BytesIO()) as writer:
        for _ in range(2):
            writer.write_segment(
                [ChannelObject(g, "e", np.int16([1, -2])) for g in "AB"] + [ChannelObject("A", "s", ["x"])]
            )
    assert read(stream.getvalue()) == {"A/e": (None, [1, -2, 1, -2]), "B/e": (None, [1, -2, 1, -2])}


@given(
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("  ", "."), ("|", ".")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1251"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([[], ["Rig 3"], ["Date: 13.03.2026", "Rate: 100", ""]]),
    st.booleans(),
    st.booleans(),
    st.integers(3, 400),
)
def test_a_known_signal_is_read_back_from_any_form(marks, encoding, newline, preamble, unit_row, trailing, size):
    (delimiter, decimal), values = marks, np.random.default_rng(size).normal(0, 500, size).tolist()
    header = [["Время", "Напряжение"], ["с", "МПа"]] if unit_row else [["Время (с)", "Напряжение [МПа]"]]
    rows = header + [[repr(x).replace(".", decimal) for x in (i / 4, value)] for i, value in enumerate(values)]
    content = newline.join(preamble + [delimiter.join(row + [""] * trailing) for row in rows]).encode(encoding)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text, "_BATCH", 2048)
        assert read(content) == {"Время": ("s", [i / 4 for i in range(size)]), "Напряжение": ("МПа", values)}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("0\n5\n", {"Channel 1": [0, 5]}),
        ("load\n1,5\n-2,25\n", {"load": [1.5, -2.25]}),
        ("a,b\n1,5\n2,25\n", {"a": [1, 2], "b": [5, 25]}),
        ("a;b\n1.234,5;1\n2,5;2\n", {"a": [1234.5, 2.5], "b": [1, 2]}),
        ("a,b\n1,2\n3,\n4,\n", {"a": [1, 3, 4], "b": [2]}),
        ("a,b\n1,2\n# pause\n3,4\na,b\n5,6\nEnd", {"a": [1, 3, 5], "b": [2, 4, 6]}),
        ("a;b\n1,5 kN;1\n-2 kN;2\n", {"a": [1.5, -2], "b": [1, 2]}),
        ("a,state\n1,ok\n2,ok\n", {"a": [1, 2]}),
        ("id,a,b\nP1,1,3\nP2,2,4\n", {"a": [1, 2], "b": [3, 4]}),
        ("Zeit;a\n23:59:59,5;1\n00:00:00,25;2\n", {"Zeit": [0, 0.75], "a": [1, 2]}),
        ("t,a\n03/04/2026 11:59:59 PM,1\n03/05/2026 12:00:01 AM,2\n", {"t": [0, 2], "a": [1, 2]}),
        ("time [ms],a\n0,1\n500,2\n", {"time": [0, 0.5], "a": [1, 2]}),
    ],
)
def test_small_files(content, expected):
    assert {name: values for name, (_, values) in read(content).items()} == expected


def test_a_workbook_keeps_every_digit():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        book.add_worksheet().write_column(2, 1, ["Force (kN)", 0.123456789012345, -2])
    assert zipfile.is_zipfile(stream)
    assert read(stream.getvalue())["Force"] == ("kN", [0.123456789012345, -2])


def test_what_is_unclear_is_asked_and_what_is_spoilt_is_named():
    with pytest.raises(InputError, match="decimal mark"):
        read("1,5\n2,25\n")
    assert read("1,5\n2,25\n", decimal=",") == {"Channel 1": (None, [1.5, 2.25])}
    rows = ["a,b", *["1.5,2"] * 200]
    rows[70], rows[90], rows[110] = "1.5,2O", "l.5,2", "1,5,2"
    with pytest.raises(ImportRefusedError) as refusal:
        read("\n".join(rows))
    assert [(fault.line, fault.column) for fault in refusal.value.faults] == [(71, "b"), (91, "a"), (111, "")]
    with pytest.raises(ImportRefusedError, match="Line 3"):
        read("a\n1\nOVER\n2\n3\n4")
    with pytest.raises(InputError, match="Line 2"):
        read("a,b\nl.5,2\n1,2\n3,4")
    with pytest.raises(InputError, match="No table of numbers"):
        read("only\nwords\n")


@pytest.mark.parametrize(("header", "start", "step"), [
    ("Time ms", 0, 1e-3), ("Time/ms", 0, 1e-3), ("TimeMs", 0, 1e-3), ("time_millis", 0, 1e-3), ("Time hours", 0, 3600),
    ("Time (milliseconds)", 0, 1e-3), ("timestamp", 1_700_000_000_000, 1e-3), ("timestamp", 1_700_000_000, 1),
])  # fmt: skip
def test_the_unit_of_a_clock_is_found_without_brackets(header, start, step):
    (unit, times), _ = read(f"{header},SG1\n{start},5\n{start + 1},7\n{start + 2},6").values()
    assert unit == "s"
    assert times[1] - times[0] == pytest.approx(step, rel=1e-3)


@pytest.mark.parametrize(("header", "unit"), [
    ("SG1/MPa", "MPa"), ("SG1 MPa", "MPa"), ("SG1 µm/m", "µm/m"), ("Gauge N", None), ("Load Min", None),
    ("Axial Strain", None), ("Gain mV/MPa", None),
])  # fmt: skip
def test_a_unit_may_end_a_channels_name(header, unit):
    assert read(f"Time (s),{header}\n0,5\n1,7\n2,6")[header][0] == unit


@pytest.mark.parametrize(("grouping", "decimal"), [".,", ",."])
def test_grouped_thousands_in_a_recording_are_not_taken_for_decimals(grouping, decimal):
    content = f"Time (s);SG1\n0;370\n1;-740\n2;1{grouping}110"
    with pytest.raises(InputError, match="decimal mark"):
        read(content)
    assert read(content, decimal=decimal)["SG1"][1] == [370, -740, 1110]
