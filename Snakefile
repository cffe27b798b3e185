# Regenerate a study: the paper's by default, or the one given with --configfile.

import os
import sys
from pathlib import Path

ROOT = Path(workflow.snakefile).resolve().parent
if (ROOT / "src" / "igsopt").is_dir():
    # A checkout runs its own library, even in the environment of another checkout.
    sys.path.insert(0, str(ROOT / "src"))
    paths = filter(None, [sys.path[0], os.environ.get("PYTHONPATH")])
    os.environ.update(PYTHONPATH=os.pathsep.join(paths))

from igsopt.study.workflow import hooks
from igsopt.study.workflow.start import start_run

IMPORTED = Path(workflow.main_snakefile).resolve() != Path(workflow.snakefile).resolve()
STUDY = start_run(workflow, config if IMPORTED else None)
EXPERIMENTS, COMPUTATIONS = STUDY.experiments, STUDY.computations
RESULTS, FIGURES = STUDY.results, STUDY.figures
EARLIER_RULES = list(workflow.rules)


include: "workflow/rules/common.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/present.smk"
include: "workflow/rules/check.smk"


hooks.install(workflow, STUDY, [one for one in workflow.rules if one not in EARLIER_RULES])


report: "workflow/report/workflow.rst"


rule all:
    input:
        STUDY.figure_files,
        f"{RESULTS}/manifest.json",
