"""The size of large reports, and how soon Chromium has drawn them."""
from __future__ import annotations

import os
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

from product import print_header, print_row, start_server

DRAWN = """
    const done = arguments[0];
    const look = () => document.querySelector('.detail .marks')
        ? requestAnimationFrame(done) : requestAnimationFrame(look);
    look();
"""


def seconds_to_open(pages: list[tuple[Path, str]]) -> list[float]:
    """For each page, the median of five times until its script calls back."""
    options = webdriver.ChromeOptions()
    options.arguments.extend(
        ["--headless", "--disable-gpu", "--window-size=1400,1000",
         "--disable-background-networking",
         "--host-resolver-rules=MAP * ~NOTFOUND"]
        + ["--no-sandbox"] * (os.geteuid() == 0))

    def once(page: Path, script: str) -> float:
        # A new browser, so that nothing is cached or compiled.
        with webdriver.Chrome(service=Service("chromedriver"),
                              options=options) as driver:
            driver.get("about:blank")
            started = time.perf_counter()
            driver.get(page.as_uri())
            driver.execute_async_script(script)
            return time.perf_counter() - started

    return [median(once(*page) for _ in range(5)) for page in pages]


def report() -> None:
    print_header("report", "Analysis", "Compounds", "MB", "Drawn after (s)",
                 "An empty page (s)", "Ratio")
    for kind, analysis in (("swath", "identify"), ("gcms", "resolve")):
        with start_server() as server, TemporaryDirectory() as name:
            out = Path(name)
            server.run("simulate", out=out, kind=kind, run_seconds=9000,
                       compounds=5600)
            summary = server.analyse(analysis, out / "run.mzML", out=out,
                                     library=out / "library.msp")
            page, empty = out / "report.html", out / "empty.html"
            empty.write_text("<!doctype html><p>Empty")
            ours, least = seconds_to_open(
                [(page, DRAWN),
                 (empty, "requestAnimationFrame(arguments[0])")])
            print_row(analysis, summary["compounds"],
                      f"{page.stat().st_size / 1e6:.1f}", f"{ours:.2f}",
                      f"{least:.2f}", f"{ours / least:.0f}")
