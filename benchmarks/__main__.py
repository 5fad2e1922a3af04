"""Run the benchmarks, each in a process of its own, and print them as a table."""

import argparse
import json
import os
import platform
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from benchmarks.measuring import ms
from tests.machine import ROOT
from tests.servers import BIN, Site
from tests.stack.stack import Stack, database

# By part, its functions. The first need no database, and the second fill an empty one.
ONCE = {"pure": ["pure.rules", "pure.fair_value", "pure.command"], "pdf": ["pdf_text.ratios"]}
ALONE = {
    "evening": ["evening.ratio"],
    "book": ["book.ratio"],
    "impact": ["impact.generate", "impact.ratios"],
}
ON_THE_EXCHANGE = ("pages", "sizes", "calculation", "documents", "workers", "load", "import")
PARTS = (*ONCE, *ALONE, *ON_THE_EXCHANGE)
REQUESTS = 300

_CALL = """import importlib, os, sys, django
os.environ["DJANGO_SETTINGS_MODULE"] = "castaff.config.settings"
django.setup()
module, name = sys.argv[1].rsplit(".", 1)
getattr(importlib.import_module(module), name)(*sys.argv[2:])
"""


def start(site: Site, function: str, *arguments: str) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, "-c", _CALL, function, *arguments],
        env=site.environment | {"CASTAFF_LOG_LEVEL": "WARNING"},
        cwd=ROOT,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def call(site: Site, function: str, *arguments: str) -> list[dict[str, Any]]:
    process = start(site, function, *arguments)
    printed, _ = process.communicate()
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, function)
    return [json.loads(line) for line in printed.splitlines()]


def new_site(engine: str, stack: ExitStack) -> Site:
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    if engine == "sqlite":
        site = Site(folder, BIN)
    else:
        site = stack.enter_context(Stack(folder, stack.enter_context(database()), programs=BIN))
        site.start_redis()
    site.run("manage", "migrate")
    return site


def request(process: subprocess.Popen[str], page: str) -> float:
    assert process.stdout
    print(page, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def page_times(*sites: Site) -> list[dict[str, float]]:
    """Each page's p95 on each site. They take turns, so that a busy moment falls on all alike."""
    found: list[dict[str, float]] = [{} for _ in sites]
    with ExitStack() as stack:
        timers = [stack.enter_context(start(each, "benchmarks.pages.time_each")) for each in sites]
        for page in ("Desk", "Contract"):
            _first_look, *turns = ([request(e, page) for e in timers] for _ in range(REQUESTS + 1))
            for p95, times in zip(found, zip(*turns, strict=True), strict=True):
                p95[page] = statistics.quantiles(times, n=20)[-1]
    return found


def against_the_demo(engine: str, site: Site) -> Iterator[dict[str, Any]]:
    with ExitStack() as stack:
        demo = new_site(engine, stack)
        call(demo, "castaff.demo.load.load_demo")
        small, large = page_times(demo, site)
    for page in small:
        ratio = large[page] / small[page]
        yield {
            "what": f"{page} page p95 / on the demo",
            "value": ratio,
            "target": "≤ 1.5",
            "met": ratio <= 1.5,
            "detail": ms(large[page], small[page]),
        }


def on_the_exchange(engine: str, parts: list[str], *, first: bool) -> Iterator[dict[str, Any]]:
    with ExitStack() as stack:
        site = new_site(engine, stack)
        call(site, "benchmarks.exchange.generate")
        if "pages" in parts:
            yield from against_the_demo(engine, site)
        if "sizes" in parts:
            yield from call(site, "benchmarks.page_sizes.ratios")
        if "calculation" in parts:
            yield from call(site, "benchmarks.on_database.calculation")
        if first and "documents" in parts:
            yield from call(site, "benchmarks.documents.final_notices")
        if "workers" in parts and engine == "postgresql":
            yield from call(site, "benchmarks.workers.scaling", str(site.folder))
        if "load" in parts and engine == "postgresql":
            yield from call(site, "benchmarks.workers.load", str(site.folder))
        # Last, because PostgreSQL goes on vacuuming after it.
        if "import" in parts:
            path = str(site.folder / "positions.csv")
            call(site, "benchmarks.on_database.write_positions", path)
            yield from call(site, "benchmarks.importing.positions", path)


def measure(engine: str, parts: list[str], *, first: bool) -> Iterator[dict[str, Any]]:
    for part, functions in (ONCE | ALONE if first else ALONE).items():
        if part in parts:
            with ExitStack() as stack:
                site = new_site(engine, stack)
                for function in functions:
                    yield from call(site, f"benchmarks.{function}")
    if set(parts) & set(ON_THE_EXCHANGE):
        yield from on_the_exchange(engine, parts, first=first)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "--engines", nargs="+", choices=["sqlite", "postgresql"], default=["sqlite", "postgresql"]
    )
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    arguments = parser.parse_args()
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    missed = 0
    for engine in arguments.engines:
        print(f"\n{engine}", flush=True)
        for row in measure(engine, arguments.parts, first=engine == arguments.engines[0]):
            missed += not row["met"]
            verdict = "met" if row["met"] else "MISSED"
            figures = f"{row['value']:>8.2f}  {row['target']:<6} {verdict:<7}"
            print(f"  {row['what']:<54}{figures}{row['detail']}", flush=True)
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
