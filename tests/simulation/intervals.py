"""Compare simulations with exact values."""

from qlib import replicate

# Several hundred comparisons are made, so each interval has to be a wide one.
CONFIDENCE = 0.9999


def estimate(model, customers=3000, **options):
    return replicate(
        model,
        runs=16,
        customers=customers,
        warmup=customers // 10,
        seed=1,
        confidence=CONFIDENCE,
        progress=False,
        **options,
    )


def assert_covers(result, **exact):
    """Each interval must cover the exact value, and be narrow enough for that to mean something."""
    for name, value in exact.items():
        interval = getattr(result, name)
        assert interval.low - 1e-9 <= value <= interval.high + 1e-9, (name, value, interval)
        assert interval.half_width <= 0.25 * value + 1e-9, (name, value, interval)
