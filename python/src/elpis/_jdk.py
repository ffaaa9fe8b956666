"""Finds the JDK and the jars."""
from __future__ import annotations

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

# The tests and the benchmarks of a checkout name its own build.
DIST = Path(os.environ.get("ELPIS_DIST") or Path(__file__).parent / "dist")
OLDEST = 17
# Every JVM takes flags from these variables.
INHERITED = "JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS"
ADVICE = f"install a JDK, {OLDEST} or later (on Debian: apt install default-jdk-headless), or set JAVA_HOME to one"


def home() -> Path:
    """Returns the folder of the JDK that JAVA_HOME names, or else of the java on the PATH."""
    named = os.environ.get("JAVA_HOME")
    java = shutil.which("java", path=str(Path(named, "bin")) if named else None)
    if java is None and not named:
        raise RuntimeError(f"Elpis runs on Java, and none was found; {ADVICE}")
    found = Path(named or Path(str(java)).resolve().parent.parent)
    if (found / "release").is_file():
        told = (found / "release").read_text(encoding="utf-8")
    else:
        # macOS, conda, Homebrew and version managers have a stub or a link there, which must be asked.
        asked = [str(java), "-XshowSettings:properties", "-version"]
        plain = {name: value for name, value in os.environ.items() if name not in (*INHERITED, "JDK_JAVA_OPTIONS")}
        told = subprocess.run(asked, capture_output=True, text=True, env=plain).stderr if java else ""
        real = re.search(r"java\.home = (.+)", told)
        if real is None:
            raise RuntimeError(f"there is no JDK in {found}; {ADVICE}")
        found = Path(real.group(1).strip())
    version = re.search(r'(?:JAVA_VERSION="|java\.version = )(?:1\.)?(\d+)', told)
    if version and int(version.group(1)) < OLDEST:
        raise RuntimeError(f"the JDK in {found} is Java {version.group(1)}; {ADVICE}")
    return found


def library() -> Path:
    folder = home()
    for name in "lib/server/libjvm.so", "lib/server/libjvm.dylib", "bin/server/jvm.dll":
        if (folder / name).is_file():
            return folder / name
    raise RuntimeError(f"the JDK in {folder} has no server JVM; {ADVICE}")


def jars() -> list[str]:
    """The order is that of the command's wildcard, which the class archive insists on."""
    folder = (DIST / "lib").resolve()
    found = [str(folder / name) for name in (os.listdir(folder) if folder.is_dir() else ()) if name.endswith(".jar")]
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
    chosen = re.search(r"-XX:\+Use\w+GC", " ".join([*own, *(os.environ.get(name, "") for name in INHERITED)]))
    # Standard error is caught while the JVM starts, so the last words of one that fails must not go there.
    shared = [line for line in lines if line.startswith("-") and "DisplayVMOutputToStderr" not in line]
    return [*shared, *([] if chosen else ["-XX:+UseSerialGC"]), *own]


def archive() -> list[str]:
    """Returns the flag for the command's archive of loaded classes. One that is missing is made in the background."""
    if os.name == "nt":
        return []
    script, environment = ["/bin/sh", str(DIST.resolve() / "bin" / "elpis")], {**os.environ, "JAVA_HOME": str(home())}
    quiet: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    found = subprocess.run(script, env={**environment, "ELPIS_ARCHIVE": "find"}, stdout=subprocess.PIPE, **quiet)
    told = os.fsdecode(found.stdout).strip()
    if told == "missing":
        # The shell returns at once, and leaves no child of ours behind.
        subprocess.run(
            ["/bin/sh", "-c", 'nice "$@" &', "sh", *script], env={**environment, "ELPIS_ARCHIVE": "make"},
            stdout=subprocess.DEVNULL, start_new_session=True, **quiet)
    return [told] if told.startswith("-XX:") else []


def check_flags() -> None:
    """A JVM that cannot start ends the whole process, so any flags of the user's are first tried in another."""
    given = {name: os.environ[name] for name in ("ELPIS_JAVA_OPTS", *INHERITED) if os.environ.get(name)}
    java = shutil.which("java", path=str(home() / "bin")) if given else None
    # An agent, such as a debugger, may wait for a connection.
    if java is None or re.search(r"-agent|-javaagent|-Xrunjdwp", " ".join(given.values())):
        return
    tried = subprocess.run(
        [java, *flags(), "-version"], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        text=True, env={name: value for name, value in os.environ.items() if name != "JDK_JAVA_OPTIONS"})
    if tried.returncode != 0:
        shown = ", ".join(f"{name}={value}" for name, value in given.items())
        raise RuntimeError(f"the JVM cannot start with {shown}:\n{tried.stdout.strip()}")
