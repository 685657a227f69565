"""Load, plot and report the draws that the stiefel program writes."""

from .draws import Draws, DrawsError, load
from .eigenmodel import link_probabilities, point_estimate, replicate_networks
from .plots.chains import plot_modes, plot_rhat, plot_traces
from .plots.network import plot_network, plot_positions, plot_predictive_check
from .plots.tables import plot_frame, plot_loadings, plot_scores, plot_spectrum, plot_table_check

__version__ = "1.0.0"

__all__ = [
    "Draws",
    "DrawsError",
    "link_probabilities",
    "load",
    "plot_frame",
    "plot_loadings",
    "plot_modes",
    "plot_network",
    "plot_positions",
    "plot_predictive_check",
    "plot_rhat",
    "plot_scores",
    "plot_spectrum",
    "plot_table_check",
    "plot_traces",
    "point_estimate",
    "replicate_networks",
]
