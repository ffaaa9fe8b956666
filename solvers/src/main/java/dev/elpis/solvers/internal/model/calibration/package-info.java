/** From variables and levels to rows and columns. Not API. */
@NullMarked
package dev.elpis.solvers.internal.model.calibration;

import org.jspecify.annotations.NullMarked;
