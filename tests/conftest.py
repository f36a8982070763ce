import os

from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# No test may meet a real account or real job records.
for name in list(os.environ):
    if name.startswith("QISKIT_IBM_") or name == "XDG_STATE_HOME":
        del os.environ[name]

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("fresh", settings.get_profile("quick"), derandomize=False)
settings.load_profile("quick")
