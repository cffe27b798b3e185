"""Rate splitting with proper signals."""

from igsopt.methods.method import LOOSE_BOUND
from igsopt.methods.search.splitting import RateSplitting


class ProperSplit(RateSplitting):
    name = "proper-split"
    about = f"a local optimum of rate splitting with proper signals. {LOOSE_BOUND}"
    after = ("proper",)
    is_proper = True
