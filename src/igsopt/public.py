"""Where each name of the public interface lives."""

from igsopt.channels.models import draw_channels
from igsopt.channels.readers.channels import load_channels
from igsopt.comparisons.cdf import cdf
from igsopt.comparisons.region import region
from igsopt.comparisons.sweep import sweep
from igsopt.methods.api import solve
from igsopt.methods.bounds.capacity import dpc_capacity
from igsopt.methods.own.calling import batched
from igsopt.methods.status import AccuracyWarning
from igsopt.model.covariances import rates
from igsopt.model.design import Design
from igsopt.model.link import simulate_link
from igsopt.model.networks import BroadcastChannel, InterferenceChannel, Network
from igsopt.proofs.verify import verify
from igsopt.reports.plots.api import plot
from igsopt.reports.tables.api import typeset
from igsopt.results.loading import load_designs
from igsopt.study.workflow.location import snakefile
