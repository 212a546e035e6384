"""Maps the four source folders into one package, and builds the native engine."""

from pathlib import Path

from setuptools import setup

FOLDERS = {
    "singdist": "solve",
    "singdist.symbolic": "symbolic",
    "singdist.codegen": "codegen",
    "singdist.generated": "generated",
}

setup(
    package_dir=FOLDERS,
    packages=[
        ".".join((name, *init.parent.relative_to(folder).parts))
        for name, folder in FOLDERS.items()
        for init in sorted(Path(folder).rglob("__init__.py"))
    ],
)
