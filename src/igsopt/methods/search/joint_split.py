"""Rate splitting with improper signals. Random starts alone often end below the proper design."""

from igsopt.methods.method import LOOSE_BOUND
from igsopt.methods.search.splitting import RateSplitting


class JointSplit(RateSplitting):
    name = "joint-split"
    about = f"a local optimum of rate splitting with improper signals. {LOOSE_BOUND}"
    after = ("proper-split", "joint")
    is_proper = False
