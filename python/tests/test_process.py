"""The JVM as a guest in the process. Each test has a Python of its own."""
import os
import shutil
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


@pytest.mark.parametrize("start", [
    f"thread = threading.Thread(target=lambda: print({DIE})); thread.start(); thread.join()",
    f"import concurrent.futures as f; print(f.ThreadPoolExecutor().submit(lambda: {DIE}).result())",
])
def test_it_exits_after_a_first_call_from_a_thread(start):
    ran = python(start)
    assert (ran.stdout, ran.returncode) == ("optimal\n", 0)


def test_a_child_of_a_fork_exits():
    ran = python(f"""
        import sys
        {DIE}
        if os.fork() == 0:
            sys.exit(3)
        print(os.waitstatus_to_exitcode(os.wait()[1]))
    """)
    assert ran.stdout == "3\n"


def test_a_jvm_that_cannot_start_gives_its_message():
    ran = python(DIE, ELPIS_JAVA_OPTS="-Xmx16")
    assert "RuntimeError: the JVM cannot start" in ran.stderr and "Too small maximum heap" in ran.stderr
    assert python(f"print({DIE})", _JAVA_OPTIONS="-XX:+UseParallelGC").stdout == "optimal\n"


def test_a_java_home_without_a_release_file_is_asked(tmp_path):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "java").symlink_to(shutil.which("java"))
    assert python(f"print({DIE})", JAVA_HOME=str(tmp_path)).stdout == "optimal\n"


def test_an_earlier_class_path_is_kept(tmp_path):
    (tmp_path / "hosts.txt").touch()
    ran = python(f"""
        import jpype
        jpype.addClassPath({str(tmp_path)!r})
        {DIE}
        print(jpype.JClass("java.lang.ClassLoader").getSystemResource("hosts.txt") is not None)
    """)
    assert ran.stdout == "True\n", ran.stderr


def test_one_thread_governs_the_conversions_too():
    ran = python("""
        import jpype
        table = np.random.default_rng(0).random((1100, 1000))
        elpis.transport(table, 1 / 1100, 1 / 1000, alpha=1, threads=1).plan
        elpis.solve(table.reshape(11, -1), np.full(11, 0.5), threads=1)
        before = jpype.JClass("java.lang.management.ManagementFactory").getThreadMXBean().getTotalStartedThreadCount()
        elpis.Matrix(table, threads=1)
        after = jpype.JClass("java.lang.management.ManagementFactory").getThreadMXBean().getTotalStartedThreadCount()
        names = [str(thread.getName()) for thread in jpype.JClass("java.lang.Thread").getAllStackTraces().keySet()]
        print(after - before, [name for name in names if "worker" in name])
    """)
    assert ran.stdout == "0 []\n", ran.stderr


LIVE = """
    import gc, jpype
    def live():
        gc.collect()
        jpype.JClass("java.lang.System").gc()
        runtime = jpype.JClass("java.lang.Runtime").getRuntime()
        return (runtime.totalMemory() - runtime.freeMemory()) >> 20, jpype.JClass("java.lang.Thread").activeCount()
"""


def test_a_thread_that_has_ended_leaves_nothing_behind():
    ran = python(LIVE + """
    cost = np.random.default_rng(0).random((200, 200))
    elpis.sinkhorn([], [], cost, 0.1)
    before = live()
    for _ in range(300):
        thread = threading.Thread(target=elpis.sinkhorn, args=([], [], cost, 0.1))
        thread.start()
        thread.join()
    after = live()
    print(after[0] - before[0] < 5, after[1] - before[1] < 5)
    """)
    assert (ran.stdout, ran.stderr) == ("True True\n", "")


def test_javas_memory_does_not_grow_with_a_batchs_members():
    ran = python("""
        cost = np.random.default_rng(0).random((150_000, 4, 4))
        plans = elpis.transport_batch(cost, 0.25, 0.25, alpha=2).require_optimal().plan
        print(max(abs(plans.sum(axis) - 0.25).max() for axis in (1, 2)) < 1e-8)
    """, ELPIS_JAVA_OPTS="-Xmx64m")
    assert (ran.stdout, ran.stderr) == ("True\n", "")


def test_warm_up_returns_when_the_vector_loops_are_in_use():
    ran = python("""
        cold = elpis.info()["vector_loops_in_use"]
        elpis.warm_up()
        print(cold, elpis.info()["vector_loops_in_use"] == elpis.info()["vector_loops"] > 0)
    """)
    assert (ran.stdout, ran.stderr) == ("0 True\n", "")
