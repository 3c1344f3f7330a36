from .add import add_flow as add_flow
from .design import design_flow as design_flow
from .refresh import refresh_flow as refresh_flow, serve_nightly as serve_nightly
from .run import run_flow as run_flow
from .server.connection import run_on_server as run_on_server
from .sweep import sweep_flow as sweep_flow
