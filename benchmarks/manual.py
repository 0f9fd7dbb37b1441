"""Every command of the README and the manual, slow ones too, from a wheel in an empty environment.

    python benchmarks/manual.py FOLDER [PAGE ...]    # such as README.md or docs/furnace.md; all by default

FOLDER lies outside the checkout. All pages take about six CPU hours; a page that has passed is not run again, and the
studies of one that was stopped resume. It exits with 1 if a command fails. Commands that set up a machine or need a
checkout are left to CI.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from manual_blocks import PAGES, blocks, run_blocks  # noqa: E402

SETTING_UP = ("./run ", "sudo ", "python benchmarks/manual.py")


def install(folder: Path) -> Path:
    """The Python of a new environment that holds a wheel of the checkout's files."""
    python, source, wheels = folder / "environment/bin/python", folder / "source", folder / "wheels"
    if not python.exists():
        listed = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True)
        for name in filter(None, listed.split("\0")):
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, source / name)
        subprocess.run([sys.executable, "-m", "venv", folder / "environment"], check=True)
        subprocess.run([python, "-m", "pip", "wheel", "-q", "--no-deps", "-w", wheels, source], check=True)
        (wheel,) = wheels.glob("*.whl")
        subprocess.run([python, "-m", "pip", "install", "-q", f"{wheel}[cluster,benchmark]"], check=True)
    return python


def passes(page: Path, folder: Path, python: Path) -> bool:
    work, log, passed = (folder / f"{page.stem}{suffix}" for suffix in ("", ".log", ".passed"))
    if not passed.exists():
        shutil.copytree(ROOT / "benchmarks", work / "benchmarks", dirs_exist_ok=True)
        chosen = [block for block in blocks(page) if block.runnable and not block.text.startswith(SETTING_UP)]
        with log.open("w") as output:
            if not run_blocks(chosen, work, python, stdout=output, stderr=output).returncode:
                passed.touch()
    print(f"{page.name}: {'passed' if passed.exists() else 'FAILED'}; see {log}", flush=True)
    return passed.exists()


if __name__ == "__main__":
    if len(sys.argv) < 2 or (folder := Path(sys.argv[1]).resolve()).is_relative_to(ROOT):
        sys.exit(__doc__)
    os.environ.pop("PYTHONPATH", None)
    python = install(folder)
    results = [passes(page, folder, python) for page in [ROOT / name for name in sys.argv[2:]] or PAGES]
    sys.exit(not all(results))
