import json
import time
from collections.abc import Callable
from pathlib import Path


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_of(rounds: int, *works: Callable[[], object]) -> list[float]:
    """Taking turns, so that a busy moment falls on all alike."""
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def peak_megabytes() -> float:
    """Of this process, on Linux."""
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


def report(
    what: str,
    value: float,
    detail: str,
    *,
    at_most: float | None = None,
    at_least: float | None = None,
) -> None:
    met = value <= at_most if at_most is not None else value >= (at_least or 0)
    target = f"≤ {at_most:g}" if at_most is not None else f"≥ {at_least:g}"
    print(
        json.dumps({"what": what, "value": value, "target": target, "met": met, "detail": detail})
    )


def ms(*times: float) -> str:
    return " against ".join(
        f"{each * 1000:,.0f} ms" if each >= 0.02 else f"{each * 1000:.1f} ms" for each in times
    )
