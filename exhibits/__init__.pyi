from .figures.sweep_plot import plot_sweep as plot_sweep
from .site.build import write_site as write_site
