"""The JVM as a guest in the process. Each test has a Python of its own."""
import os
import subprocess
import sys
import textwrap

import pytest

DIE = "elpis.solve([[1, 2, 3, 4, 5, 6]], [4.5]).status"
ENDLESS = (
    "elpis.solve(np.random.default_rng(0).random((20, 5000)), np.full(20, 0.51), "
    "method='theorem1', eps=1e-12, eps_f=1e-12, full_budget=True, **more)"
)


def python(script, **environment):
    lines = "import os, signal, threading, time, numpy as np, elpis\n" + textwrap.dedent(script)
    return subprocess.run(
        [sys.executable, "-c", lines], capture_output=True, text=True, timeout=120, env={**os.environ, **environment})


@pytest.mark.parametrize("jdk", ["", os.environ.get("JDK25_HOME", "")])
def test_it_starts_silently_on_the_vector_backend(jdk):
    ran = python(f"print({DIE}, elpis.info()['backend'])", JAVA_HOME=jdk)
    assert (ran.stdout, ran.stderr, ran.returncode) == ("optimal vector\n", "", 0)


def test_ctrl_c_stops_a_solve_while_other_threads_run():
    ran = python(f"""
        # A test run in a shell's background inherits an ignored SIGINT.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        {DIE}
        seen = []
        more = dict(progress=seen.append)
        def interrupt():
            while len(seen) < 3:
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)
        threading.Thread(target=interrupt).start()
        try:
            {ENDLESS}
        except KeyboardInterrupt:
            print("stopped", {DIE})
        threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            time.sleep(200)
        except KeyboardInterrupt:
            print("awake")
    """)
    assert ran.stdout == "stopped optimal\nawake\n", ran.stderr


def test_a_jvm_that_the_host_started():
    ran = python(f"""
        import jpype
        jpype.startJVM("--add-modules=jdk.incubator.vector", classpath=elpis._jdk.jpype_jar(), convertStrings=True)
        weights = elpis.calibrate({{"sex": ["f", "m"]}}, {{"sex": {{"f": 3, "m": 2}}}}).weights
        print({DIE}, elpis.info()["backend"], weights.round().tolist())
    """)
    assert ran.stdout == "optimal vector [3.0, 2.0]\n", ran.stderr


def test_a_fork_gets_an_error_and_no_hang():
    ran = python(f"""
        {DIE}
        if os.fork() == 0:
            try:
                {DIE}
            except RuntimeError as error:
                print(error, flush=True)
            os._exit(0)
        os.wait()
    """)
    assert "does not survive a fork" in ran.stdout


def test_a_missing_or_old_jdk_says_what_to_install(tmp_path):
    assert "install a JDK, 17 or later" in python(DIE, JAVA_HOME="", PATH=str(tmp_path)).stderr
    (tmp_path / "release").write_text('JAVA_VERSION="1.8.0_392"')
    assert "is Java 8; install a JDK" in python(DIE, JAVA_HOME=str(tmp_path)).stderr
