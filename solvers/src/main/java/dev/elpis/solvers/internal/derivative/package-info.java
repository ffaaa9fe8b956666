/** The curvature at an answer, which gives its derivatives and the start of the next solve. */
@NullMarked
package dev.elpis.solvers.internal.derivative;

import org.jspecify.annotations.NullMarked;
