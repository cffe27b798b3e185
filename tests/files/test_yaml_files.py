import pytest

from igsopt.files.yaml_files import read_yaml

CLEAN = "# Café\ntolerance: 1e-6\nrun:\n  snr_db: 0:5:40\n  gain_db: -3\n  methods: [proper, no]\n"
SAVED_AS = {
    **{name: CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le")},
    "legacy comment": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "pasted": f"```yaml\n{CLEAN}```\n".replace(" ", "\xa0").replace("-3", "\u22123").encode(),
}


@pytest.mark.parametrize("content", SAVED_AS.values(), ids=SAVED_AS)
def test_files_as_people_save_them(tmp_path, content):
    (tmp_path / "c.yaml").write_bytes(content)
    settings = read_yaml(tmp_path / "c.yaml")
    run = {"snr_db": "0:5:40", "gain_db": -3, "methods": ["proper", "no"]}
    assert settings == {"tolerance": 1e-6, "run": run}
    assert (type(settings["run"]), type(settings["run"]["methods"])) == (dict, list)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"a: 1\nb: 2\na: 3\n", 'line 3: the key "a" is repeated$'),
        (b"a:\n\tb: 2\n", "line 2: YAML allows no tab"),
        (b"a: [1, 2\nb: 3\n", "line 2: expected ',' or ']'.*from line 1"),
        (b"a: 1\nb: \x07\n", "line 2: remove the control character"),
        (b"a: 1\nb: !!python/name:print\n", "line 2: could not determine a constructor"),
        (b"a: 1\nlabel: Caf\xe9\n", "line 2: unknown encoding.*UTF-8"),
        ('a: 1\ntitle: "性能"\n'.encode("shift_jis"), "line 2: unknown encoding.*UTF-8"),
        ("a: [ゼロ, 倍]\n".encode("shift_jis"), "line 1: unknown encoding.*UTF-8"),
        ("file: \u201ch.mat\u201d\n".encode(), "line 1: curly quotes"),
        (b"- 1\n", "no settings found"),
        (b"\n", "the file is empty"),
        (None, "no such file"),
    ],
)
def test_faults_take_one_line(tmp_path, content, message):
    if content is not None:
        (tmp_path / "c.yaml").write_bytes(content)
    with pytest.raises(ValueError, match=rf"c\.yaml: {message}") as caught:
        read_yaml(tmp_path / "c.yaml")
    assert "\n" not in str(caught.value)
