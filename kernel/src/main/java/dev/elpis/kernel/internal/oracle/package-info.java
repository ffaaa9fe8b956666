/** The seam between matrices and methods, and the passes over stored columns behind it. Not API. */
@NullMarked
package dev.elpis.kernel.internal.oracle;

import org.jspecify.annotations.NullMarked;
