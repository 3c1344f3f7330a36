from .commands.trial import trial as trial
from .commands.typed_values import (
    place_in as place_in,
    site_in as site_in,
    site_word_count as site_word_count,
    watts_in as watts_in,
)
from .reports.design import (
    costs_report as costs_report,
    daytimers_report as daytimers_report,
    design_report as design_report,
)
from .reports.listen import listen_report as listen_report
from .reports.trial import trial_report as trial_report
