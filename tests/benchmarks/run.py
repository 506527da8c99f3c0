"""Runs the product and its peers on the same data, checks that they agree, and prints a table of ratios.

Needs Linux, Xvfb, and R with glmmTMB, pscl, lme4, mgcv and jsonlite. Name groups to run only those. With no names, all
run but `large`, in which R takes a long time.
"""

import functools
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# On a cod survey of the size of ours, sdmTMB 0.7.4 took as long as this many of the plain ZINB fits by glmmTMB.
SDMTMB_IN_ZINB_FITS = 46
LATENT = {
    "tweedie": "Tweedie, random vessels",
    "zinb": "ZINB, random vessels",
    "smooths": "Negative binomial, three smooths and random vessels",
}


class Bench:
    def __init__(self, folder):
        self.folder, self.disagreed = folder, False
        self.environment = os.environ | {"CPUE_HOME": str(Path(folder) / "home")}
        self.ours, self.r = functools.cache(self._ours), functools.cache(self._r)  # groups share some measurements

    def _json(self, *command):
        done = subprocess.run(command, cwd=ROOT, env=self.environment, stdout=subprocess.PIPE, check=True)
        return json.loads(done.stdout.splitlines()[-1])

    def _ours(self, *work):
        return self._json(sys.executable, "-m", "tests.benchmarks.work", self.folder, *work)

    def _r(self, work, file):
        return self._json("Rscript", str(Path(__file__).with_name("peers.R")), self.folder, work, file)

    def write(self, *files):
        if missing := [name for name in files if not (Path(self.folder) / f"{name}.csv").exists()]:
            self._ours("write_data", *missing)

    def window(self, *work):
        return self._json(sys.executable, "-m", "tests.benchmarks.window", *work)

    def launch(self, which):
        def once():
            command, began = [sys.executable, "-m", "tests.benchmarks.window", "launch", which], time.perf_counter()
            subprocess.run(command, cwd=ROOT, env=self.environment, check=True)
            return time.perf_counter() - began

        return {"seconds": min(once() for _ in range(7))}

    def agree(self, ours, theirs, relative=0.0, absolute=0.0):
        pairs = zip(*(a if isinstance(a, list) else [a] for a in (ours["answer"], theirs["answer"])), strict=True)
        same = all(math.isclose(a, b, rel_tol=relative, abs_tol=absolute) for a, b in pairs)
        self.disagreed |= not same
        return "answers agree" if same else f"ANSWERS DIFFER: {ours['answer']} and {theirs['answer']}"

    def compare(self, work, ours, who, theirs, target=None, **tolerance):
        """A row for how many times as fast we are."""
        result = f"{ratio(theirs, ours)} times as fast; {self.agree(ours, theirs, **tolerance)}"
        met = theirs["seconds"] >= (target or 0) * ours["seconds"]
        row(work, cost(ours), cost(theirs, who), result, target or "none", met)


def cost(measured, who=""):
    text = f"{who} {figure(measured['seconds'])} s".strip()
    if "cpu" in measured:
        text += f" (CPU {figure(measured['cpu'])})"
    if measured.get("megabytes"):
        text += f", {measured['megabytes']:,.0f} MB"
    return text


def figure(value):
    return f"{value:.3g}" if value < 100 else f"{value:,.0f}"


def ratio(first, second, times=1):
    """Of wall times, and of CPU times where both are known."""
    text = figure(times * first["seconds"] / second["seconds"])
    if "cpu" in first and "cpu" in second:
        text += f" (CPU {figure(times * first['cpu'] / second['cpu'])})"
    return text


def row(work, ours, peer, result, target, met):
    print(f"| {work} | {ours} | {peer} | {result} | {target} | {'yes' if met else 'NO'} |", flush=True)


def fits(bench):
    bench.write("cobia", "presence", "grouper")
    ours, peer = bench.ours("zinb"), bench.r("zinb", "cobia")
    work = f"ZINB fit: {ours['trips']:,} trips, {ours['parameters']} parameters"
    bench.compare(work, ours, "glmmTMB", peer, 50, absolute=0.01)
    bench.compare("The same", ours, "pscl", bench.r("pscl", "cobia"), absolute=0.01)
    bench.compare("The same, first in its process", bench.ours("first_zinb"), "glmmTMB", peer, 50, absolute=0.01)
    ours = bench.ours("zinb", "cobia", "offset")
    bench.compare("With an effort offset", ours, "glmmTMB", bench.r("zinb_offset", "cobia"), 20, absolute=0.01)

    ours = bench.ours("selection")
    work = f"Forward selection, six factors in both parts ({ours['fits']} fits)"
    met = ours["seconds"] <= peer["seconds"]
    row(work, cost(ours), cost(peer, "one glmmTMB fit"), f"{ratio(ours, peer)} fits", "1 fit", met)

    ours, peer = bench.ours("stephens_maccall"), bench.r("stephens_maccall", "presence")
    bench.compare("Stephens-MacCall: 139,000 trips, 40 species", ours, "glm", peer, 5, absolute=1e-5)
    ours = bench.ours("mixed")
    work = f"Delta-lognormal mixed model: {ours['trips']:,} trips, {ours['vessel_years']:,} vessel-years"
    bench.compare(work, ours, "lme4", bench.r("mixed", "grouper"), 5, relative=0.01)
    ours = bench.ours("poisson")
    bench.compare("Poisson fit", ours, "statsmodels", ours["peer"], absolute=1e-4)


def bootstrap(bench):
    bench.write("cobia")
    for work, offset, peer, most in (
        ("1,000 ZINB replicates", "", bench.r("zinb", "cobia"), 4),
        ("1,000 replicates, with the offset", "offset", bench.r("zinb_offset", "cobia"), 12),
    ):
        ours = bench.ours("bootstrap", offset)
        theirs = f"glmmTMB {peer['seconds'] * 1000 / 60:.0f} min (one fit × 1,000)"
        result = f"{ratio(ours, peer)} glmmTMB fits; {ours['converged']:.1%} converged"
        met = ours["seconds"] <= most * peer["seconds"] and ours["converged"] >= 0.995
        row(work, cost(ours), theirs, result, f"{most} fits; 99.5%", met)
    found = bench.ours("second_core")
    result = (
        f"{found['gain']:.2f} times as fast, the median of 7 pairs; {found['busy']:.2f} cores kept busy; "
        f"bare numpy gains {found['bare']:.2f}"
    )
    two, one = f"{found['two']:.3g} s", f"one thread {found['one']:.3g} s"
    row("A second core, in the bootstrap", two, one, result, 1.6, found["gain"] >= 1.6)


def _latent(bench, file, trips):
    bench.write(file)
    for name in ("tweedie", "zinb"):
        ours, peer = bench.ours("latent", name, file), bench.r(f"random_{name}", file)
        bench.compare(f"{LATENT[name]}: {trips:,} trips", ours, "glmmTMB", peer, 20, absolute=0.05)
    ours = bench.ours("latent", "smooths", file)
    bench.compare(f"{LATENT['smooths']}: {trips:,} trips", ours, "gam", bench.r("gam", file), 10, relative=0.01)
    bench.compare("The same", ours, "bam, discrete", bench.r("bam", file), relative=0.01)


def latent(bench):
    _latent(bench, "logbook", 5_000)


def large(bench):
    _latent(bench, "logbook_large", 100_000)


def space(bench):
    bench.write("cobia", "survey", "survey_large", "grid")
    for knots, target in (("155", 50), ("520", 10)):
        ours = bench.ours("spatial", "survey", knots)
        work = f"Spatial delta-lognormal: 2,143 tows, 9 years, {ours['vertices']} vertices, 7,314 cells"
        peer = bench.r.__wrapped__("sdmTMB", "survey")  # on the mesh that was just written
        if "absent" not in peer:
            bench.compare(work, ours, "sdmTMB", peer, target, relative=0.01)
            continue
        fit = bench.r("zinb", "cobia")
        theirs = (
            f"sdmTMB not run: {SDMTMB_IN_ZINB_FITS} glmmTMB ZINB fits at 205 vertices, each {figure(fit['seconds'])} s"
        )
        met = SDMTMB_IN_ZINB_FITS * fit["seconds"] >= target * ours["seconds"]
        row(work, cost(ours), theirs, f"{ratio(fit, ours, SDMTMB_IN_ZINB_FITS)} times as fast as that", target, met)
    for words, options in (("", ()), (", AR1", ("ar1",)), (", 100 random vessels", ("independent", "vessel"))):
        ours = bench.ours("spatial", "survey_large", "245", *options)
        work = f"Spatial delta-lognormal: 100,000 trips, 30 years, {ours['vertices']} vertices{words}"
        row(work, cost(ours), "", "", "15 s; 2 GB", ours["seconds"] <= 15 and ours["megabytes"] < 2000)


def _ten_times(work, smaller, larger):
    slower, heavier = (larger[key] / smaller[key] for key in ("seconds", "megabytes"))
    result = f"{ratio(larger, smaller)} times the time, {heavier:.1f} the memory"
    met = max(slower, heavier) <= 12 and larger["megabytes"] < 2000
    row(work, cost(larger), cost(smaller, "before,"), result, "12; 2 GB", met)


def scale(bench):
    bench.write("cobia", "cobia_rows", "grouper", "grouper_rows", "grouper_vessels", "long")
    _ten_times("ZINB, ten times the rows", bench.ours("zinb"), bench.ours("zinb", "cobia_rows"))
    for more in ("rows", "vessels"):
        _ten_times(f"Mixed model, ten times the {more}", bench.ours("mixed"), bench.ours("mixed", f"grouper_{more}"))
    ours, bare = bench.ours("long_catch"), bench.ours("bare_read")
    work, result = "Five million catch rows to a trip table", f"{ratio(ours, bare)} times the time"
    met = ours["seconds"] <= 2 * bare["seconds"] and ours["megabytes"] < 3000
    row(work, cost(ours), cost(bare, "pandas' read"), result, "2; 3 GB", met)


def latent_scale(bench):
    bench.write("logbook_tenth", "logbook_large", "logbook_rows", "logbook_vessels")
    for name, words in LATENT.items():
        usual = bench.ours("latent", name, "logbook_large")
        _ten_times(f"{words}: 10,000 trips to 100,000", bench.ours("latent", name, "logbook_tenth"), usual)
        _ten_times("The same: 100 vessels to 1,000", usual, bench.ours("latent", name, "logbook_vessels"))
        _ten_times("The same: 100,000 trips to a million", usual, bench.ours("latent", name, "logbook_rows"))


def window(bench):
    bench.write("long")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as screen:
        try:
            bench.environment |= {"DISPLAY": f":{int(screen.stdout.readline())}", "QT_QPA_PLATFORM": "xcb"}
            ours, bare, found = bench.launch("ours"), bench.launch("bare"), bench.window("responsiveness", bench.folder)
        finally:
            screen.terminate()
    result, met = f"{ratio(ours, bare)} times the time", ours["seconds"] <= 3 * bare["seconds"]
    row("Launch to the welcome page", cost(ours), cost(bare, "a bare window"), result, 3, met)
    stalls = ", ".join(f"{name} {seconds:.3f}" for name, seconds in found["stalls"].items())
    for work, seconds, words, most in (
        ("A filter edit to its new counts, 139,000 trips", found["filter"], "the slowest of four", 0.1),
        ("A filter edit to the index in view, cobia", found["index_in_view"], "the slowest of four", 0.3),
        ("The event loop's longest stall", max(found["stalls"].values()), stalls, 0.1),
        ("Cancel, until every thread has ended", found["cancel"], "during a bootstrap", 0.5),
    ):
        row(work, f"{seconds:.3f} s", "", words, f"{most} s", seconds <= most)


def papers(bench):
    ours = bench.ours("sensitivities")
    work = "The cobia example's standard sensitivities"
    row(work, cost(ours), "", f"{ours['variants']} variants", "15 s", ours["seconds"] < 15)
    ours = bench.ours("word_report")
    row("Its full Word report", cost(ours), "", "with every figure drawn", "10 s", ours["seconds"] < 10)


GROUPS = {
    group.__name__: group for group in (fits, bootstrap, latent, large, space, scale, latent_scale, window, papers)
}


def main(names):
    if unknown := set(names) - set(GROUPS):
        sys.exit(f"There is no group {', '.join(sorted(unknown))}. The groups are {', '.join(GROUPS)}.")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(folder)
        print("| Work | Ours | Peer | Result | Target | Met |\n|---|---|---|---|---|---|")
        for name in names or [name for name in GROUPS if name != "large"]:
            GROUPS[name](bench)
    return int(bench.disagreed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
