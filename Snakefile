# Regenerate a study: the paper's by default, or the one given with --configfile.

import os
import sys
from pathlib import Path

ROOT = Path(workflow.basedir)
if (ROOT / "src" / "igsopt").is_dir():
    # A checkout runs its own library, even in the environment of another checkout.
    sys.path.insert(0, str(ROOT / "src"))
    os.environ["PYTHONPATH"] = os.pathsep.join(
        filter(None, [sys.path[0], os.environ.get("PYTHONPATH")])
    )

from igsopt.study.workflow.start import start_run

STUDY = start_run(workflow)
EXPERIMENTS, COMPUTATIONS = STUDY.experiments, STUDY.computations
RESULTS, FIGURES = STUDY.results, STUDY.figures


include: "workflow/rules/common.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/present.smk"
include: "workflow/rules/check.smk"


report: "workflow/report/workflow.rst"


rule all:
    default_target: True
    input:
        STUDY.figure_files,
        RESULTS + "/manifest.json",
