"""Find the Snakefile and the folders beside it."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]

# A wheel carries a copy of the workflow inside the package; a checkout has it at the top.
WORKFLOW = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]
PAPER_CONFIG = WORKFLOW / "config" / "config.yaml"
