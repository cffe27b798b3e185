"""Rate splitting with improper signals. Random starts alone often end below the proper design."""

from igsopt.methods.search.splitting import with_common_streams
from igsopt.methods.settings import Settings
from igsopt.model.problem import Earlier, Problem, Solution


def design(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    return with_common_streams(problem, earlier, settings, proper=False)
