/**
 * State a {@link dev.elpis.solvers.Problem}, a {@link dev.elpis.solvers.Transport} or a
 * {@link dev.elpis.solvers.Calibration}, and give it to {@link dev.elpis.solvers.Elpis}. Problems, options and results
 * are immutable; builders are not thread-safe. Bad input throws {@link java.lang.IllegalArgumentException}.
 */
@NullMarked
package dev.elpis.solvers;

import org.jspecify.annotations.NullMarked;
