/** The inner loops, as a vector and a scalar twin. Not API. */
@NullMarked
package dev.elpis.kernel.internal.simd;

import org.jspecify.annotations.NullMarked;
