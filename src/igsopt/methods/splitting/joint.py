"""Rate splitting with improper signals. Random starts alone often end below the proper design."""

from igsopt.methods.problem import Earlier, Problem, Solution
from igsopt.methods.settings import Settings
from igsopt.methods.splitting.search import with_common_streams


def design(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    return with_common_streams(problem, earlier, settings, proper=False)
