"""The elpis command, as pip installs it."""
import os
import subprocess
import sys

from . import _jdk


def main() -> None:
    try:
        os.environ["JAVA_HOME"] = str(_jdk.home())
    except RuntimeError as missing:
        print(f"elpis: {missing}", file=sys.stderr)
        sys.exit(2)
    if os.name == "nt":
        sys.exit(subprocess.call([str(_jdk.DIST / "bin" / "elpis.cmd"), *sys.argv[1:]]))
    os.execv("/bin/sh", ["sh", str(_jdk.DIST / "bin" / "elpis"), *sys.argv[1:]])
