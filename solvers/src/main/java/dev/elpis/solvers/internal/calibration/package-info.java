/** From variables and levels to rows and columns. Not API. */
@NullMarked
package dev.elpis.solvers.internal.calibration;

import org.jspecify.annotations.NullMarked;
