"""Runs the product and its peers on the same data, checks that they agree, and prints a table of ratios.

Needs Linux, Xvfb, and R with glmmTMB, pscl, lme4 and jsonlite. Name groups to run only those: fits scale window papers.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class Bench:
    def __init__(self, folder):
        self.folder, self.disagreed = folder, False
        self.environment = os.environ | {"CPUE_HOME": str(Path(folder) / "home")}

    def _json(self, *command):
        done = subprocess.run(command, cwd=ROOT, env=self.environment, stdout=subprocess.PIPE, check=True)
        return json.loads(done.stdout.splitlines()[-1])

    def ours(self, *work):
        return self._json(sys.executable, "-m", "tests.benchmarks.work", self.folder, *work)

    def r(self, work):
        return self._json("Rscript", str(Path(__file__).with_name("peers.R")), self.folder, work)

    def window(self, *work):
        return self._json(sys.executable, "-m", "tests.benchmarks.window", *work)

    def launch(self, which):
        def once():
            began = time.perf_counter()
            subprocess.run(
                [sys.executable, "-m", "tests.benchmarks.window", "launch", which],
                cwd=ROOT,
                env=self.environment,
                check=True,
            )
            return time.perf_counter() - began

        return {"seconds": min(once() for _ in range(7))}

    def agree(self, ours, theirs, relative=0.0, absolute=0.0):
        pairs = zip(*(a if isinstance(a, list) else [a] for a in (ours["answer"], theirs["answer"])), strict=True)
        same = all(math.isclose(a, b, rel_tol=relative, abs_tol=absolute) for a, b in pairs)
        self.disagreed |= not same
        return "answers agree" if same else f"ANSWERS DIFFER: {ours['answer']} and {theirs['answer']}"


def cost(measured, who=""):
    memory = f", {measured['megabytes']:,.0f} MB" if "megabytes" in measured else ""
    return f"{who} {measured['seconds']:.3g} s{memory}".strip()


def row(work, ours, peer, result, target, met):
    print(f"| {work} | {ours} | {peer} | {result} | {target} | {'yes' if met else 'NO'} |", flush=True)


def faster(bench, work, ours, who, theirs, target, **tolerance):
    ratio = theirs["seconds"] / ours["seconds"]
    row(
        work,
        cost(ours),
        cost(theirs, who),
        f"{ratio:,.1f} times as fast; {bench.agree(ours, theirs, **tolerance)}",
        target or "none",
        ratio >= (target or 0),
    )


def fits(bench, sizes):
    peers = {offset: bench.r("zinb_offset" if offset else "zinb") for offset in ("", "offset")}
    plain = bench.ours("zinb")
    faster(
        bench,
        f"ZINB fit: {sizes['cobia']:,} trips, {plain['parameters']} parameters",
        plain,
        "glmmTMB",
        peers[""],
        50,
        absolute=0.01,
    )
    faster(bench, "The same", plain, "pscl", pscl := bench.r("pscl"), None, absolute=0.01)
    faster(
        bench,
        "With an effort offset",
        bench.ours("zinb", "cobia", "offset"),
        "glmmTMB",
        peers["offset"],
        20,
        absolute=0.01,
    )
    for offset, most in (("", 4), ("offset", 12)):
        ours, fit = bench.ours("bootstrap", offset), peers[offset]["seconds"]
        peer = (
            f"glmmTMB {fit * 1000 / 60:.0f} min"
            + f", pscl {pscl['seconds'] * 1000 / 60:.0f} min" * (not offset)
            + " (one fit × 1,000)"
        )
        result = f"{ours['seconds'] / fit:.1f} glmmTMB fits; {ours['converged']:.1%} converged"
        row(
            "1,000 replicates" + ", with the offset" * bool(offset),
            cost(ours),
            peer,
            result,
            f"{most} fits; 99.5%",
            ours["seconds"] <= most * fit and ours["converged"] >= 0.995,
        )
    found = bench.ours("second_core")
    result = f"{found['gain']:.2f} times as fast, the median of 7 pairs; {found['busy']:.2f} cores kept busy"
    result += f"; bare numpy gains {found['bare']:.2f}"
    row(
        "A second core, in the bootstrap",
        f"{found['two']:.3g} s",
        f"one thread {found['one']:.3g} s",
        result,
        1.6,
        found["gain"] >= 1.6,
    )
    ours = bench.ours("selection")
    share = ours["seconds"] / peers[""]["seconds"]
    row(
        f"Forward selection, six factors in both parts ({ours['fits']} fits)",
        cost(ours),
        cost(peers[""], "one glmmTMB fit"),
        f"{share:.2f} fits",
        "1 fit",
        share <= 1,
    )
    faster(
        bench,
        "Stephens-MacCall: 139,000 trips, 40 species",
        bench.ours("stephens_maccall"),
        "glm",
        bench.r("stephens_maccall"),
        5,
        absolute=1e-5,
    )
    work = f"Delta-lognormal mixed model: {sizes['grouper']:,} trips, {sizes['vessel_years']:,} vessel-years"
    faster(bench, work, bench.ours("mixed"), "lme4", bench.r("mixed"), 5, relative=0.01)
    ours = bench.ours("poisson")
    faster(bench, "Poisson fit", ours, "statsmodels", ours["peer"], None, absolute=1e-4)


def scale(bench, sizes):
    for work, name, file in (
        ("ZINB, ten times the rows", "zinb", "cobia_rows"),
        ("Mixed model, ten times the rows", "mixed", "grouper_rows"),
        ("Mixed model, ten times the vessels", "mixed", "grouper_vessels"),
    ):
        small, large = bench.ours(name), bench.ours(name, file)
        slower, larger = (large[key] / small[key] for key in ("seconds", "megabytes"))
        row(
            work,
            cost(large),
            cost(small, "as above"),
            f"{slower:.1f} times the time, {larger:.1f} the memory",
            "12; 2 GB",
            max(slower, larger) <= 12 and large["megabytes"] < 2000,
        )
    ours, bare = bench.ours("long_catch"), bench.ours("bare_read")
    slower = ours["seconds"] / bare["seconds"]
    row(
        "Five million catch rows to a trip table",
        cost(ours),
        cost(bare, "pandas' read"),
        f"{slower:.1f} times the time",
        "2; 3 GB",
        slower <= 2 and ours["megabytes"] < 3000,
    )


def window(bench, sizes):
    with subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as screen:
        try:
            bench.environment |= {"DISPLAY": f":{int(screen.stdout.readline())}", "QT_QPA_PLATFORM": "xcb"}
            ours, bare, found = bench.launch("ours"), bench.launch("bare"), bench.window("responsiveness", bench.folder)
        finally:
            screen.terminate()
    slower = ours["seconds"] / bare["seconds"]
    row(
        "Launch to the welcome page",
        cost(ours),
        cost(bare, "a bare window"),
        f"{slower:.1f} times the time",
        3,
        slower <= 3,
    )
    row(
        "A filter edit to its new counts, 139,000 trips",
        f"{found['filter']:.3f} s",
        "",
        "the slowest of four",
        "0.1 s",
        found["filter"] <= 0.1,
    )
    longest, each = (
        max(found["stalls"].values()),
        ", ".join(f"{name} {seconds:.3f}" for name, seconds in found["stalls"].items()),
    )
    row("The event loop's longest stall", f"{longest:.3f} s", "", each, "0.1 s", longest <= 0.1)
    row(
        "Cancel, until every thread has ended",
        f"{found['cancel']:.3f} s",
        "",
        "during a bootstrap",
        "0.5 s",
        found["cancel"] <= 0.5,
    )


def papers(bench, sizes):
    ours = bench.ours("sensitivities")
    row(
        "The cobia example's standard sensitivities",
        cost(ours),
        "",
        f"{ours['variants']} variants",
        "15 s",
        ours["seconds"] < 15,
    )
    ours = bench.ours("word_report")
    row("Its full Word report", cost(ours), "", "with every figure drawn", "10 s", ours["seconds"] < 10)


def main(groups):
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(folder)
        sizes = bench.ours("write_data")
        print("| Work | Ours | Peer | Result | Target | Met |\n|---|---|---|---|---|---|")
        for group in (fits, scale, window, papers):
            if group.__name__ in groups or not groups:
                group(bench, sizes)
    return int(bench.disagreed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
