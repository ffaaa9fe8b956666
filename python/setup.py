"""Builds the jars with Maven, and puts the command's folder inside the package."""
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent.parent


def version() -> str:
    pom = ROOT / "pom.xml"
    found = re.search(r"^  <version>(.+)</version>", pom.read_text(encoding="utf-8"), re.M) if pom.exists() else None
    if found is None:
        raise SystemExit("elpis is built from the python folder of a whole checkout, which has the Java sources")
    return found.group(1)


class BuildWithJars(build_py):
    def run(self) -> None:
        super().run()
        maven = shutil.which("mvn")
        if maven is None:
            raise SystemExit("building elpis needs Maven (mvn) and a JDK, 17 or later; a wheel needs only the JDK")
        built = ROOT / "cli" / "target" / "dist"
        inside = Path(self.build_lib, "elpis", "dist")
        for stale in built, inside:
            shutil.rmtree(stale, ignore_errors=True)
        build = [maven, "-B", "-q", "-Dquick", "-Dmaven.test.skip", "-pl", "cli", "-am", "package"]
        subprocess.run(build, cwd=ROOT, check=True)
        shutil.copytree(built / f"elpis-{version()}", inside, ignore=shutil.ignore_patterns("docs", "*.java"))


setup(version=version(), cmdclass={"build_py": BuildWithJars})
