from pathlib import Path

import numpy as np
import pytest

from igsopt.channels.readers.channels import load_channels, read_channel_file

PAPER = Path(__file__).parents[3] / "config" / "channels"
CLEAN = "rx,tx,antenna,re,im\n1,1,1,0.5,-1.25\n1,2,1,1.5,2\n2,1,1,-0.125,3e-2\n2,2,1,0,0.75\n"
H = np.array([[[0.5 - 1.25j], [1.5 + 2j]], [[-0.125 + 0.03j], [0.75j]]])
HEADER, *ROWS = CLEAN.splitlines()


@pytest.fixture
def save(tmp_path):
    def write(content):
        path = tmp_path / "h.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.mark.parametrize(("name", "cosines"), [("h1", [0.9961, 0.9997]), ("h2", [0.6601, 0.7793])])
def test_paper_channels_have_the_printed_cosines(name, cosines):
    h = load_channels(PAPER / f"{name}.csv")
    unit = h / np.linalg.norm(h, axis=-1, keepdims=True)
    # The coefficients are printed with four decimals, which can move the last digit.
    assert abs((unit[0] * unit[1].conj()).sum(axis=-1)) == pytest.approx(cosines, abs=2e-4)
    assert h[1, 0, 0] == pytest.approx(0.2526 * np.exp(-1.8997j))


def test_a_table_without_tx_is_broadcast():
    file = read_channel_file(PAPER / "bc.csv")
    assert file.broadcast
    assert file.describe() == "1 draw, 2 users, 2 antennas"
    assert file.h[0, 1, 0] == pytest.approx(1.8116 * np.exp(2.0647j))


def test_flags_that_contradict_the_table_are_errors():
    with pytest.raises(ValueError, match="drop --broadcast"):
        read_channel_file(PAPER / "h1.csv", broadcast=True)
    with pytest.raises(ValueError, match="an interference channel is needed"):
        read_channel_file(PAPER / "bc.csv", broadcast=False)
    with pytest.raises(ValueError, match="drop --variable and --axes"):
        load_channels(PAPER / "h1.csv", axes="tx,rx,antenna")


SAVED_AS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "legacy title": ("Kanäle\n" + CLEAN).encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "header case": CLEAN.replace(HEADER, " RX , Tx,Antenna ,Real, Imag"),
    "savetxt header": "# " + CLEAN,
    "title and notes": "By rx, tx, antenna\n\n" + CLEAN + "\n# checked\nSource: lab\n",
    "blank rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "quoted": "\n".join('"' + row.replace(",", '","') + '"' for row in [HEADER, *ROWS]),
    "joined files": "\n".join([HEADER, *ROWS[:2], "\ufeff" + HEADER, *ROWS[2:]]),
    "pandas index": "\n".join(["," + HEADER] + [f"{n},{row}" for n, row in enumerate(ROWS)]),
    "units": "\n".join([HEADER, "-,-,-,[linear],[linear]", *ROWS]),
    "typeset": CLEAN.replace("-", "\u2212").replace("0.5,", "\uff10\uff0e\uff15,"),
    "fenced": f"```csv\n{CLEAN}```\n",
    "complex": "rx,tx,gain\n1,1,0.5 - 1.25i\n1,2,(1.5+2j)\n2,1,-0.125+3e-2*I\n2,2,0.75i\n",
    "MATLAB sprintf": "rx,tx,h\n0,0,0.5+-1.25i\n0,1,1.5+2i\n1,0,-0.125+0.03i\n1,1,0+0.75i\n",
}


@pytest.mark.parametrize("content", SAVED_AS.values(), ids=SAVED_AS)
def test_files_as_people_save_them(save, content):
    np.testing.assert_array_equal(load_channels(save(content)), H, strict=True)


@pytest.mark.parametrize("base", [0, 1])
def test_many_shuffled_draws_come_back_exactly(save, base):
    rng = np.random.default_rng(0)
    h = rng.normal(size=(70, 3, 3, 2)) + 1j * rng.normal(size=(70, 3, 3, 2))
    rows = [
        f"{value.imag},{m + base},{j + base},{k + base},{n + base},{value.real}"
        for (n, k, j, m), value in np.ndenumerate(h)
    ]
    path = save("\n".join(["im,antenna,tx,rx,draw,re", *rng.permutation(rows)]))
    np.testing.assert_array_equal(load_channels(path), h)
    np.testing.assert_array_equal(load_channels(path, conjugate=True), h.conj())


def test_phase_in_degrees(save):
    h = load_channels(save("rx,antenna,Magnitude,Phase (deg)\n1,1,2,90\n2,1,1,180\n"))
    np.testing.assert_allclose(h, [[2j], [-1]], atol=1e-15)


FAULTS = [
    ("", "the file is empty"),
    (b"PK\x03\x04\x00\x00abcdefgh", "not a text file"),
    ("\n".join(ROWS), "no header row"),
    (HEADER, "no rows below the header on line 1"),
    (CLEAN.replace(",im", ",re"), "line 1: more than one column gives re"),
    (CLEAN.replace(",im", ",x"), "line 1: found the columns rx, tx, antenna, re, x"),
    ("rx,tx,gain_db\n1,1,-3\n", "line 1: name the columns"),
    (CLEAN.replace("1.5", "NaN"), "line 3: re is 'NaN', not a finite number"),
    (CLEAN.replace("1.5", "1e999"), "line 3: re is '1e999'"),
    (CLEAN.replace("\n2,1", "\n#REF!,1"), "line 4: rx is '#REF!'"),
    (CLEAN.replace("1.5", "1,5"), "line 3: 6 values under 5 column names"),
    (CLEAN.replace("1.5", '"1,500"'), "line 3: re is '1,500' in a column with both"),
    ("rx,tx,h\n1,1,3 4i\n", "line 2: h is '3 4i'"),
    (CLEAN[:-6], "line 5: no value for im; is the row cut off?"),
    (CLEAN.replace(ROWS[1], ""), "no row for rx 1, tx 2, antenna 1 (1 missing"),
    (CLEAN.replace(ROWS[3], ""), "no row for rx 2, tx 2, antenna 1 (1 missing"),
    ("rx,tx,h\n1,1,1\n1,2,1\n", "no row for rx 2, tx 1 (2 missing"),
    (CLEAN + "\n" + ROWS[1], "line 7: rx 1, tx 2, antenna 1 is repeated from line 3"),
    (CLEAN + "1,1,99999999999,1,1", "line 6: antenna is 99999999999, but the file has only 5"),
    (CLEAN.replace("\n2,1", "\n1.5,1"), "line 4: rx is 1.5, not an index"),
    ("rx,tx,magnitude,phase\n1,1,-3,0\n", "line 2: magnitude is -3, but it must be linear"),
    ("rx,tx,magnitude,phase\n1,1,1,90\n", "line 2: phase is 90, which is beyond 2 pi"),
    ("rx,tx,magnitude,phase\n-,-,dB,rad\n1,1,3,0\n", "line 2: "),
]


@pytest.mark.parametrize(("content", "message"), FAULTS, ids=[message for _, message in FAULTS])
def test_faults_name_the_file_the_place_and_the_cause(save, content, message):
    path = save(content)
    with pytest.raises(ValueError) as caught:
        load_channels(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert message in str(caught.value)


def test_scattered_indices_allocate_nothing_large(save):
    rows = [f"{n},{n},{n},{n},1" for n in range(1, 3001)]
    with pytest.raises(ValueError, match="no row for draw 1, rx 1, tx 1, antenna 2"):
        load_channels(save("\n".join(["draw,rx,tx,antenna,h", *rows])))


def test_a_table_with_fewer_transmitters_than_users_is_of_cells(tmp_path):
    rows = [f"{rx},{tx},{rx},{tx}" for rx in (1, 2, 3) for tx in (1, 2)]
    (path := tmp_path / "cells.csv").write_text("\n".join(["rx,tx,re,im", *rows]))
    expected = np.arange(1, 4)[:, None] + 1j * np.arange(1, 3)
    np.testing.assert_array_equal(read_channel_file(path).h, expected[None, ..., None, None])
