from .errors import InputError as InputError, WarehouseError as WarehouseError
from .run.facade import Run as Run
from .run.records import Row as Row, RunInfo as RunInfo, Station as Station
from .run.selection import Selection as Selection
from .run.stored import StoredRun as StoredRun
