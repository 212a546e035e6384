"""`python -m singdist.codegen FOLDER` writes everything that generated/ holds."""

import sys
from pathlib import Path
from types import ModuleType

from singdist.codegen import start_solutions
from singdist.codegen.sources import sources
from singdist.symbolic.systems import SYSTEMS


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.write_text(text, encoding="utf-8")


def main(folder: Path) -> None:
    files = sources()
    for name, text in files.items():
        _write(folder / name, text)
    for system in SYSTEMS:
        module = ModuleType(system.name)
        exec(files[f"evaluators/{system.name}.py"], module.__dict__)
        parameters, roots = start_solutions.find(module)
        _write(folder / "start" / f"{system.name}.json", start_solutions.text(parameters, roots))
        print(f"{system.name}: {len(roots)} roots")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
