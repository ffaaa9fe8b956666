/** The dense factorisation of Newton's method. Not API. */
@NullMarked
package dev.elpis.kernel.internal.cholesky;

import org.jspecify.annotations.NullMarked;
