"""The default run's page: its size, the time to build it, and the time until it is usable.

Run the default config first, then `python -m benchmarks.report [RESULTS]`. The page is built
again from the cubes in RESULTS (default: results) in a fresh process, imports included, and opened
from disk in headless Chromium, at 1200 x 900 pixels. The browser's own clock gives the times from
the start of navigation: until the answers and menus work, until the first study's first figure is
drawn, which counts as usable, and until every figure is. Each is the median of three new tabs.
"""

import shutil
import sys
import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.harness import cost_of, report
from vaxflow.config.files import read_config

ROOT = Path(__file__).resolve().parents[1]
BUILD = """
import sys
from pathlib import Path
from vaxflow.report.page import write_report
page, results, studies, datasets = sys.argv[1:]
write_report(
    Path(page),
    {name: Path(results, name, "cube.nc") for name in studies.split()},
    {name: Path(results, "datasets", f"{name}.nc") for name in datasets.split()},
)
"""
MILESTONES = """
window.reached = {};
new MutationObserver(() => {
  const note = (name, done) => { if (done) reached[name] ??= performance.now() / 1000; };
  note("menus", document.body?.dataset.ready);
  note("first", document.querySelector("figure")?.ariaBusy === "false");
  note("all", reached.first && !document.querySelector("[aria-busy=true]"));
}).observe(document, { subtree: true, attributeFilter: ["aria-busy", "data-ready"] });
"""


def opening_times(page: Path) -> dict[str, float]:
    runs = []
    with sync_playwright() as playwright:
        program = shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])
        for _ in range(3):
            tab = browser.new_page(viewport={"width": 1200, "height": 900})
            tab.add_init_script(MILESTONES)
            tab.goto(page.as_uri())
            tab.wait_for_function("() => reached.all", polling=500, timeout=120_000)
            runs.append(tab.evaluate("reached"))
            tab.close()
    return {name: median(run[name] for run in runs) for name in runs[0]}


def main(results: Path) -> None:
    config = read_config(ROOT / "config" / "config.yaml")
    if missing := [s for s in config["studies"] if not (results / s / "cube.nc").exists()]:
        sys.exit(f"{results} lacks {', '.join(missing)}. Run the default config first.")
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "report.html")
        names = [" ".join(config[section]) for section in ("studies", "datasets")]
        command = [sys.executable, "-c", BUILD, page, results, *names]
        building = cost_of(command, Path.cwd())
        report("building the page, s", building.seconds)
        report("building the page, s of CPU", building.cpu_seconds)
        report("peak memory of the build, GiB", building.gib, at_most=1)
        report("size of the page, MB", page.stat().st_size / 1e6, at_most=15)
        times = opening_times(page)
    report("until the answers and menus work, s", times["menus"])
    report("until the first figure is drawn too, s", times["first"], at_most=3)
    report("until every figure is drawn, s", times["all"])


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "results"))
