"""Finds the JDK and the jars."""
from __future__ import annotations

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

# The tests and the benchmarks of a checkout name its own build.
DIST = Path(os.environ.get("ELPIS_DIST") or Path(__file__).parent / "dist")
OLDEST = 17
ADVICE = f"install a JDK, {OLDEST} or later (on Debian: apt install default-jdk-headless), or set JAVA_HOME to one"


def home() -> Path:
    """Returns the folder of the JDK that JAVA_HOME names, or else of the java on the PATH."""
    named = os.environ.get("JAVA_HOME")
    found = Path(named) if named else _home_on_path()
    if not (found / "release").is_file():
        raise RuntimeError(f"there is no JDK in {found}; {ADVICE}")
    release = re.search(r'JAVA_VERSION="(?:1\.)?(\d+)', (found / "release").read_text(encoding="utf-8"))
    if release and int(release.group(1)) < OLDEST:
        raise RuntimeError(f"the JDK in {found} is Java {release.group(1)}; {ADVICE}")
    return found


def _home_on_path() -> Path:
    java = shutil.which("java")
    if java is None:
        raise RuntimeError(f"Elpis runs on Java, and none was found; {ADVICE}")
    beside = Path(java).resolve().parent.parent
    if (beside / "release").is_file():
        return beside
    # macOS and version managers put a stub on the PATH, which must be asked.
    asked = subprocess.run([java, "-XshowSettings:properties", "-version"], capture_output=True, text=True)
    told = re.search(r"java\.home = (.+)", asked.stderr)
    return Path(told.group(1).strip()) if told else beside


def library() -> Path:
    folder = home()
    for name in "lib/server/libjvm.so", "lib/server/libjvm.dylib", "bin/server/jvm.dll":
        if (folder / name).is_file():
            return folder / name
    raise RuntimeError(f"the JDK in {folder} has no server JVM; {ADVICE}")


def jars() -> list[str]:
    found = sorted(str(jar) for jar in (DIST / "lib").glob("*.jar"))
    if not found:
        raise RuntimeError("this copy of elpis has no jars; install it with pip, which builds them")
    return found


def jpype_jar() -> list[str]:
    """Debian keeps JPype's own jar where JPype does not look for it."""
    spec = importlib.util.find_spec("jpype")
    packages = Path(spec.origin).parent.parent if spec and spec.origin else None
    shared = Path(sys.base_prefix, "share", "java", "org.jpype.jar")
    return [str(shared)] if packages and not (packages / "org.jpype.jar").exists() and shared.exists() else []


def flags() -> list[str]:
    """Returns the command's flags, and after them the user's."""
    lines = (DIST / "lib" / "jvm.options").read_text(encoding="utf-8").splitlines()
    own = os.environ.get("ELPIS_JAVA_OPTS", "").split()
    # The JVM refuses to start with two collectors.
    chosen = re.search(r"-XX:\+Use\w+GC", " ".join([*own, os.environ.get("JAVA_TOOL_OPTIONS", "")]))
    return [*(line for line in lines if line.startswith("-")), *([] if chosen else ["-XX:+UseSerialGC"]), *own]
