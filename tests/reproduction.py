"""`make check` and `make reference`: run the paper from nothing, and compare every table."""

import argparse
import shutil
import sys
import tempfile

from igsopt.reports.differences import differences
from igsopt.study.workflow.location import REFERENCE
from tests.sandbox import Sandbox


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cores", default="all")
    parser.add_argument("--update", action="store_true", help="replace the reference tables")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        print("Running the whole paper in a scratch folder. This takes a few minutes.", flush=True)
        sandbox = Sandbox(folder, config=None, warm=False)
        sandbox.run(cores=arguments.cores)
        lines = differences(sandbox.figures, REFERENCE)
        if arguments.update:
            for path in REFERENCE.glob("*.csv"):
                path.unlink()
            for path in sandbox.figures.glob("*.csv"):
                shutil.copy(path, REFERENCE)
    tables = len(list(REFERENCE.glob("*.csv")))
    outcome = "Updated" if arguments.update else "Compared"
    print(*lines, f"{outcome} {tables} tables: {len(lines)} cells moved.", sep="\n")
    sys.exit(bool(lines) and not arguments.update)


if __name__ == "__main__":
    main()
