"""What Snakemake's report says of each figure and table."""

from igsopt.model.networks import describe_links
from igsopt.reports.published import PAPER_ITEMS
from igsopt.study.config import Study
from igsopt.study.experiment import Computation
from igsopt.study.kinds.registry import kind_module

_MOST_LISTED = 5


def paper_item(study: Study, name: str) -> str | None:
    """Return an experiment's number in the paper. As for the claims, it goes by the name."""
    return PAPER_ITEMS.get(name) if study.is_paper or study.config["claims"] else None


def report_caption(study: Study, name: str) -> str:
    """Return plain text: which item this is, what it shows, and what was solved for it."""
    experiment, item = study.experiments[name], paper_item(study, name)
    parts = [f"{item} of the paper." if item else "Ours, not in the paper."]
    parts.append(kind_module(experiment.kind).CAPTION)
    for read in dict.fromkeys(read for read, _ in experiment.reads):
        parts.append(f"{read}: " * (read != name) + _setting(study.computations[read]))
    return " ".join(parts)


def _setting(work: Computation) -> str:
    grid = work.grid
    users, antennas = (sorted({size[place] for size in grid["sizes"]}) for place in (0, 1))
    level = f"SNR = {_listed(grid['snr_db'])} dB"
    if (noise := grid.get("noise_dbm")) is not None:  # With path loss, that SNR would say nothing.
        level = f"P = {_listed([snr + noise for snr in grid['snr_db']])} dBm; noise = {noise:g} dBm"
    draws = f"{work.draws:,} draw{'s' * (work.draws > 1)} from {work.origin}"
    links = describe_links(grid["broadcast"], grid.get("cells"))
    return f"K = {_listed(users)}; M = {_listed(antennas)}; {level}; {draws}; {links}."


def _listed(numbers: list) -> str:
    if len(numbers) > _MOST_LISTED:
        return f"{numbers[0]:g} to {numbers[-1]:g}"
    return ", ".join(f"{number:g}" for number in numbers)
