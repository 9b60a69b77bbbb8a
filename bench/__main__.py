"""Run every benchmark, or those that are named, and print the ratios."""

import importlib
import sys
from pathlib import Path

from bench.harness import report

available = [
    file.stem for file in sorted(Path(__file__).parent.glob("*.py")) if "\ndef run()" in file.read_text("utf-8")
]
if unknown := set(sys.argv[1:]) - set(available):
    sys.exit(f"There is no benchmark {', '.join(sorted(unknown))}. They are: {', '.join(available)}.")
for name in sys.argv[1:] or available:
    print(f"\n### {name}\n", flush=True)
    report(importlib.import_module(f"bench.{name}").run())
