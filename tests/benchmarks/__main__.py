import importlib
import sys

for name in sys.argv[1:] or ["core", "views", "lessons"]:
    print(f"\n{name}\n", flush=True)
    importlib.import_module(f"tests.benchmarks.{name}").run()
