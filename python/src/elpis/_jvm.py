"""Starts the JVM, finds classes in it, and turns its exceptions into Python's."""
from __future__ import annotations

import atexit
import contextlib
import functools
import gc
import os
import sys
import tempfile
import threading
from typing import Any, Collection, Iterator

import jpype

from . import _jdk

_starting = threading.Lock()
_threads = threading.local()
_forked = False
_ours = False


def _note_fork() -> None:
    global _forked
    _forked = jpype.isJVMStarted()
    if _forked:
        # The child has none of the JVM's threads, so JPype would wait for them for ever when it exits.
        atexit.unregister(jpype._core._JTerminate)
        # It would also wait for them when Python's collector makes it ask for a collection in Java.
        gc.callbacks[:] = [callback for callback in gc.callbacks if getattr(callback, "__module__", "") != "_jpype"]


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_note_fork)


@contextlib.contextmanager
def _without_incubator_notice() -> Iterator[None]:
    """The JVM announces the vector module on standard error, and has no flag against that."""
    try:
        kept = os.dup(2)
    except OSError:
        yield
        return
    with tempfile.TemporaryFile() as caught:
        os.dup2(caught.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(kept, 2)
            os.close(kept)
            caught.seek(0)
            os.write(2, b"".join(line for line in caught if b"incubator modules" not in line))


def _spare_python_collections() -> None:
    """JPype follows each of Java's collections by a full one in Python, which can take longer than the solves did.

    That frees Java objects in Python's cycles, and our results have no cycles. JPype has no switch for it, so this
    clears the reference by which it notices a collection.
    """
    with contextlib.suppress(TypeError, jpype.JException):
        queue = jpype.JClass("org.jpype.ref.JPypeReferenceQueue").getInstance()
        sentinel = queue.getClass().getDeclaredField("sentinel")
        sentinel.setAccessible(True)
        sentinel.get(queue).clear()


def _start() -> None:
    hosts = [entry for entry in jpype.getClassPath(env=False).split(os.pathsep) if entry]
    library, jars = str(_jdk.library()), [*_jdk.jars(), *_jdk.jpype_jar(), *hosts]
    _jdk.check_flags()
    # With -Xrs the JVM leaves Ctrl-C and the other signals to Python.
    own = ["-Xrs", "--enable-native-access=ALL-UNNAMED", "-Djava.awt.headless=true", *_jdk.archive()]
    with _without_incubator_notice():
        jpype.startJVM(library, *own, *_jdk.flags(), classpath=jars, convertStrings=False, interrupt=False)
    _spare_python_collections()
    if threading.current_thread() is not threading.main_thread():
        # The JVM takes the thread that started it for its main one, and at exit would wait for it to detach.
        thread = jpype.JClass("java.lang.Thread")
        thread.detach()
        thread.attachAsDaemon()


@functools.lru_cache(maxsize=None)
def _loader() -> Any:
    """Returns the loader of our classes, or None if they are on the class path."""
    global _ours
    with _starting:
        if not jpype.isJVMStarted():
            _start()
            _ours = True
        if _ours:
            return None
    system = jpype.JClass("java.lang.System")
    version = str(system.getProperty("java.specification.version"))
    if float(version) < _jdk.OLDEST:
        raise RuntimeError(f"this process has already started Java {version}; {_jdk.ADVICE}")
    urls = [jpype.JClass("java.io.File")(jar).toURI().toURL() for jar in _jdk.jars()]
    # Below the platform's loader, our libraries cannot clash with the host's.
    return jpype.JClass("java.net.URLClassLoader")(urls, jpype.JClass("java.lang.ClassLoader").getPlatformClassLoader())


@functools.lru_cache(maxsize=None)
def java(name: str) -> Any:
    """Returns a class of Elpis by its name below dev.elpis, or one of the JDK by its full name."""
    loader = _loader()
    full = name if name.startswith("java.") else f"dev.elpis.{name}"
    return jpype.JClass(full) if loader is None else jpype.JClass(full, loader=loader)


@functools.lru_cache(maxsize=None)
def host(name: str) -> Any:
    """Returns a class of the one internal package that Python may name."""
    return java(f"cli.internal.host.{name}")


class _Attachment:
    """JPype attaches a thread to the JVM for good. This is dropped when its thread ends, and then detaches it."""

    def __init__(self) -> None:
        self.thread, self.identity = java("java.lang.Thread"), threading.get_ident()

    def __del__(self) -> None:
        # At exit and after a fork, another thread drops it.
        if self.identity == threading.get_ident() and not _forked and not sys.is_finalizing():
            self.thread.detach()


class running:
    """Every entry to Java stands in this. It is a class because a generator would cost a small call a tenth more."""

    def __enter__(self) -> None:
        if _forked:
            raise RuntimeError(
                "the JVM does not survive a fork; use threads, or multiprocessing.get_context('spawn'), "
                "or fork before the first call to Elpis"
            )
        if not hasattr(_threads, "attachment"):
            _loader()
            _threads.attachment = None if threading.current_thread() is threading.main_thread() else _Attachment()

    def __exit__(self, kind: Any, thrown: Any, trace: Any) -> None:
        if isinstance(thrown, jpype.JException):
            error = _translate(thrown)
            try:
                raise error from None
            finally:
                # A Java trace would only distract.
                error.__context__ = None


def _translate(thrown: Any) -> Exception:
    if isinstance(thrown, java("java.lang.OutOfMemoryError")):
        return MemoryError("the JVM's heap is full; set ELPIS_JAVA_OPTS, say to -Xmx16g, before the first call")
    if isinstance(thrown, (java("java.lang.IllegalArgumentException"), java("java.io.IOException"))):
        return ValueError(str(host("Packed").refusal(thrown)))
    return RuntimeError(str(thrown.toString()))


@functools.lru_cache(maxsize=None)
def _constants(enum: str) -> dict[str, Any]:
    return {str(one.name()).lower().replace("_", "-"): one for one in java(enum).values()}


def choice(choices: Collection[str], keyword: str, value: Any) -> str:
    """Returns the choice that a keyword's text names."""
    if not isinstance(value, str) or value.lower().replace("_", "-") not in choices:
        raise ValueError(f"{keyword} must be one of {', '.join(choices)}, not {value!r}")
    return value.lower().replace("_", "-")


def constant(enum: str, keyword: str, value: Any) -> Any:
    """Returns the constant of a Java enum that a keyword's text names."""
    return _constants(enum)[choice(_constants(enum), keyword, value)]


@functools.lru_cache(maxsize=None)
def names(enum: str) -> list[str]:
    return [str(one) for one in java(enum).values()]


def warm_up() -> None:
    """Starts the JVM, and returns when its vector loops are in use. `info` says how many are."""
    with running():
        java("kernel.Backend").warmUp()


def info() -> dict[str, Any]:
    """Returns the backend in use and why, its vector width and loops, the threads, the heap and the versions."""
    with running():
        backend, runtime = java("kernel.Backend"), java("java.lang.Runtime")
        return {
            "backend": str(backend.current()),
            "reason": str(backend.reason()),
            "vector_bits": int(backend.vectorBits()),
            "vector_loops": int(backend.vectorLoops()),
            "vector_loops_in_use": int(backend.vectorLoopsInUse()),
            "threads": int(runtime.getRuntime().availableProcessors()),
            "heap_mib": int(runtime.getRuntime().maxMemory()) >> 20,
            "java": str(runtime.version()),
            "python": sys.version.split()[0],
            "version": str(host("Packed").version()),
        }
