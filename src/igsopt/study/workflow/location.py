"""Find the Snakefile and the folders beside it."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]

# A wheel carries a copy of the workflow inside the package; a checkout has it at the top.
WORKFLOW = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]
SNAKEFILE = WORKFLOW / "Snakefile"
REFERENCE = WORKFLOW / "workflow" / "reference"

# What we keep beside Snakemake's own state, in the working folder. Deleting it loses no result.
STATE = Path(".snakemake", "igsopt")


def project_folder() -> Path:
    """Return the folder with the paper's config: the clone that we run in, or else our own."""
    here = Path.cwd()
    parts = "Snakefile", "src/igsopt", "config/config.yaml"
    if all((here / part).exists() for part in parts):
        return here
    return WORKFLOW


def paper_config() -> Path:
    return (project_folder() / "config" / "config.yaml").resolve()


def snakefile() -> str:
    """Return the path of igsopt's Snakefile, for a `module` in a workflow of your own.

    >>> Path(snakefile()).name
    'Snakefile'
    """
    return str(SNAKEFILE)
