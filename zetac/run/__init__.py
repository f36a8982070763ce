"""Runs compiled circuits, on Aer or a device, and follows the jobs. `Compiled.run` starts one."""

from zetac.run.devices import Backend, backends
from zetac.run.plan import Plan
from zetac.run.result import Result
from zetac.run.routing.choice import Routed, route
from zetac.run.tracking.job import Job, job
from zetac.run.tracking.listing import jobs

__all__ = ["Backend", "Job", "Plan", "Result", "Routed", "backends", "job", "jobs", "route"]
