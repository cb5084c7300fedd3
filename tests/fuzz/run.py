"""Fuzz the parsers with atheris, one after another. The exit status is 1 if any has a fault.

Each target keeps its corpus in FOLDER/TARGET/corpus, and an input for each fault beside that.
"""

import argparse
import hashlib
import random
import subprocess
import sys
import traceback
from pathlib import Path

NAMES = ("programs", "includes", "types", "schedules", "graphs", "side-files")
HANG_SECONDS, MOST_MEGABYTES, LONGEST_INPUT = 30, 1024, 16384
# A header may promise gigabytes of vertices, which would hide other uses of memory.
FREE_VERTICES = 2**12


def fuzz(name, seconds, folder):
    """Never returns: libFuzzer ends the process."""
    import atheris

    sys.path[0] = str(Path(__file__).parents[1])
    with atheris.instrument_imports(include=["ogc"]):
        from fuzz.targets import TARGETS
        from ogc.graphs.formats import options

    options._FREE_VERTICES = FREE_VERTICES
    target, corpus, seen = TARGETS[name], folder / "corpus", set()
    seeds = target.seeds()
    corpus.mkdir(parents=True, exist_ok=True)
    for seed in seeds:
        (corpus / hashlib.sha1(seed).hexdigest()).write_bytes(seed)

    def run(data):
        try:
            target.run(data)
        except Exception as error:  # go on, so that one run finds many faults
            frame = traceback.extract_tb(error.__traceback__)[-1]
            fault = f"fault-{type(error).__name__}-{Path(frame.filename).stem}-{frame.lineno}"
            if fault not in seen:
                seen.add(fault)
                (folder / fault).write_bytes(data)
                traceback.print_exc()

    def mutate(data, longest, seed):
        rng = random.Random(seed)
        if rng.random() < 0.25:
            return atheris.Mutate(data, longest)
        # The corpus fills with refused inputs, whose mutants seldom get deep.
        start = rng.choice(seeds) if rng.random() < 0.25 else data
        return target.mutate(start, rng.choice(seeds), rng)[:longest]

    flags = {
        "max_total_time": seconds,
        "timeout": HANG_SECONDS,
        "rss_limit_mb": MOST_MEGABYTES,
        "max_len": LONGEST_INPUT,
        "artifact_prefix": folder / "fault-",
        "print_final_stats": 1,
    }
    arguments = [sys.argv[0], str(corpus), *(f"-{flag}={value}" for flag, value in flags.items())]
    atheris.Setup(arguments, run, custom_mutator=mutate)
    atheris.Fuzz()


def supervise(name, seconds, folder):
    """Run one target in a process of its own, and tell whether it was free of faults."""
    home = folder / name
    home.mkdir(parents=True, exist_ok=True)
    for fault in home.glob("fault-*"):  # tried again, as part of the corpus
        fault.replace(home / "corpus" / fault.name)
    command = [sys.executable, __file__, name, f"--seconds={seconds}", f"--folder={folder}"]
    with (home / "log").open("w") as log:
        status = subprocess.run([*command, "--worker"], stdout=log, stderr=log).returncode
    lines = (home / "log").read_text(errors="replace").splitlines()
    summary = next((line for line in lines if "\tDONE" in line), "stopped early")
    faults = sorted(home.glob("fault-*"))
    print(f"{name}: {summary}", *faults, sep="\n  ", flush=True)
    if status or faults:
        print(f"  see {home / 'log'}", flush=True)
    return not (status or faults)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(NAMES))
    parser.add_argument("--seconds", type=int, default=600, help="for each target (default: 600)")
    parser.add_argument("--folder", type=Path, default=Path("build/fuzz"))
    parser.add_argument("--worker", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if unknown := set(args.targets) - set(NAMES):
        parser.error(f"unknown target {min(unknown)}; choose from {', '.join(NAMES)}")
    if args.worker:
        fuzz(args.targets[0], args.seconds, args.folder / args.targets[0])
    clean = [supervise(name, args.seconds, args.folder) for name in args.targets or NAMES]
    sys.exit(not all(clean))


if __name__ == "__main__":
    main()
