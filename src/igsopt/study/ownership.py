"""Tell the files that igsopt wrote from the user's own, by their content alone.

Files of the first release carry no mark, so each format is known by what that release wrote too.
"""

import re
import struct
from collections.abc import Callable
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from igsopt.model.impairments import IMPAIRMENTS
from igsopt.model.objectives.registry import KEYWORDS
from igsopt.study.workflow.location import REFERENCE

_HEAD_BYTES = 200_000
_SAVED_ARRAY = re.compile(
    r"format_version|axes|methods|prefixes|h|power|noise|serving|metadata|draw|k\d+_m\d+_\w+"
    r"|sites|estimate|error_variance"
    rf"|{'|'.join([*IMPAIRMENTS, *KEYWORDS])}|\w+_(fractions|met|impossible)"
    r"|\w+_(value|bound|gap|rates|circularity|precoder|covariance|status|nodes)"
    r"|\w+_trusts_estimate"
)
_CSV_HEADER = re.compile(
    r"method,\w+,mean,ci95,draws"
    r"(,(met|over_(proper|separate)(_ci95)?|power_dbm|proven|objective|unit|mean_dbm|status))*"
    r'(,over_[^,"]+|,"over_.+")*(,seconds)?(,trusts_estimate)?'
    r"|method,alpha_1,rate_1,rate_2(,status)?(,trusts_estimate)?"
    r"|method,(rate|value),probability,draws(,met)?,status(,objective(,unit)?)?"
    r"(,trusts_estimate)?"
    r"|format_version,method,draw,user,rate,value,bound,gap,circularity"
    r"(,\w+_(re|im|fraction)|,met,impossible)+(,status,nodes)?"
    r"|channel,method,value,bound,status(,trusts_estimate)?"
    r"|users,antennas,snr_db,method,draws,closed,tolerance,mean,optimum_from,.*"
    r"|users,antennas,draw_snr_profile,stage,.*|verdict|users,antennas,draws,largest_gain"
)
_SWEEPS = {
    ".tex": r"\\begin\{table\*?\}\n\\centering\\footnotesize.*\{1\.2\}\n\\caption\{.*\}\n"
    r"(\\begin\{tabular\}\{lr+\}\n\\hline\n.*\n"
    r"\\hline\\multicolumn\{\d+\}\{l\}\{\\emph\{Average .*\n"
    r"(.* \\\\\n)*\\hline\n\\end\{tabular\}\n(\\par\\medskip\n)?)+\\end\{table\*?\}\n\Z",
    ".md": r".*\n\n\| .*\n\|---(\|---:)+\|\n\| \*Average .*\n(\| .*\|\n)*\Z",
}
# How each text file starts, and for those that people edit, how it ends.
_TEXTS = {
    ".tex": r"\\begin\{table\*\}\n\\centering\\small\n\\caption\{.*\}\n\\begin\{tabular\}\{l+\}\n"
    r"\\hline\n(Quantity|M|Method| & K|K & M & SNR \(dB\) & Closed) & .*\n\\hline\n(.* \\\\\n)*"
    r"\\hline\n\\end\{tabular\}\n\\end\{table\*\}\n\Z",
    ".md": r".*\n\n\| (Quantity|M|Method|Claim| \| K|K \| M \| SNR \(dB\) \| Closed) \| .*\n"
    r"(\|---)+\|\n(\| .*\|\n)*\Z",
    ".html": r'<!doctype html><meta charset="utf-8"><style>body\{font-family:sans-serif;margin:2em',
    ".json": r'\{\n +"format_version": \d+,\n +"(config": |recipe": |network": \{"h":)',
    ".log": r"\d{4}-\d\d-\d\d [\d:]+,\d{3} (INFO|WARNING) ",
    ".tsv": r"s\th:m:s\t",
}


def may_replace(path: Path) -> bool:
    """Tell whether `path` is absent, empty, or a file that igsopt wrote."""
    if not path.exists():
        return not path.is_symlink()
    return path.is_file() and (not path.stat().st_size or written_by_igsopt(path))


def written_by_igsopt(path: Path) -> bool:
    """Judge a file by its content. One that cannot be read is not ours."""
    suffix = path.suffix.lower()
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
        if suffix in _TEXTS:
            forms = [_TEXTS[suffix], *([_SWEEPS[suffix]] if suffix in _SWEEPS else [])]
            return any(re.match(form, _text(head)) for form in forms)
        return suffix in _JUDGES and _JUDGES[suffix](path, head)
    except OSError:
        return False


def _text(head: bytes) -> str:
    return head.decode(errors="replace").replace("\r\n", "\n")


def _csv(path: Path, head: bytes) -> bool:
    header = _text(head).partition("\n")[0]
    known = (_text(table.read_bytes()).partition("\n")[0] for table in REFERENCE.glob("*.csv"))
    return bool(_CSV_HEADER.fullmatch(header)) or header in known


def _npz(path: Path, head: bytes) -> bool:
    if not head[30:].startswith(b"format_version.npy"):
        return False
    try:
        with ZipFile(path) as archive:
            return _only_our_arrays([Path(name).stem for name in archive.namelist()])
    except BadZipFile:
        return True  # Ours, and cut off.


def _mat(path: Path, head: bytes) -> bool:
    from scipy.io import whosmat

    try:
        return _only_our_arrays([name for name, *_ in whosmat(path)])
    except Exception:  # SciPy raises many types on files that it did not write.
        return False


def _only_our_arrays(names: list[str]) -> bool:
    known = {"format_version", "axes", "noise"} <= {*names} or "metadata" in names
    return known and "format_version" in names and all(map(_SAVED_ARRAY.fullmatch, names))


def _pdf(path: Path, head: bytes) -> bool:
    data = path.read_bytes()
    unmarked = b"/Creator (Matplotlib" in data and b"/CreationDate" not in data
    return b"/Creator (igsopt)" in data or (unmarked and b"+STIXGeneral" in data)


def _svg(path: Path, head: bytes) -> bool:
    unmarked = b"<dc:title>Matplotlib" in head and b"<dc:date>" not in head
    ours = b'width="252pt"' in head and b'"STIXGeneral-' in head
    return b"<dc:title>igsopt</dc:title>" in head or (unmarked and ours)


def _png(path: Path, head: bytes) -> bool:
    if b"tEXtSoftware\0igsopt" in head[:200]:
        return True
    if b"tEXtSoftware\0Matplotlib" not in head[:200] or b"pHYs\0\0\x2e\x23" not in head[:200]:
        return False
    # An unmarked picture at 300 dpi is ours if it has the exact size of one of our figures.
    width, height = struct.unpack(">II", head[16:24])
    heights = (
        plot + 42 * legend + 51 * title
        for plot in (750, 810)
        for legend in range(1, 8)
        for title in range(3)
    )
    if width == 1050 and any(0 <= ours - height <= 1 for ours in heights):
        return True
    twin = path.with_suffix(".pdf")
    box = written_by_igsopt(twin) and re.search(rb"/MediaBox \[ 0 0 (\S+) (\S+)", twin.read_bytes())
    if not box:
        return False
    return all(
        abs(float(box[i + 1]) * 300 / 72 - size) < 2 for i, size in enumerate((width, height))
    )


_JUDGES: dict[str, Callable[[Path, bytes], bool]] = {
    ".csv": _csv,
    ".npz": _npz,
    ".mat": _mat,
    ".pdf": _pdf,
    ".svg": _svg,
    ".png": _png,
}
