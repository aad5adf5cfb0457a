import importlib
import sys

if __name__ == "__main__":
    for name in sys.argv[1:] or ["core", "findings", "views", "lessons", "classroom"]:
        print(f"\n{name}\n", flush=True)
        importlib.import_module(f"tests.benchmarks.{name}").run()
