"""Run the modules of `speed/` and `accuracy/`. Each has a `run()` that yields measures."""

import argparse
import importlib
import os
import platform
from pathlib import Path


def main() -> None:
    files = sorted(Path(__file__).parent.glob("*/[!_]*.py"))
    topics = [f"{file.parent.name}.{file.stem}" for file in files]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", epilog=" ".join(topics))
    parser.add_argument("topics", nargs="*", default=["speed"], help="a folder, or one topic")
    wanted = parser.parse_args().topics
    chosen = [topic for topic in topics if topic in wanted or topic.split(".")[0] in wanted]
    if not chosen:
        parser.error(f"no such topic. Choose from: {', '.join(topics)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for topic in chosen:
        print(f"\n{topic}")
        for measure in importlib.import_module(f"benchmarks.{topic}").run():
            print(f"  {measure}", flush=True)


main()
