from hypothesis import HealthCheck, settings

from goosemodel.settings import one_thread_for_algebra

one_thread_for_algebra()
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=80,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
