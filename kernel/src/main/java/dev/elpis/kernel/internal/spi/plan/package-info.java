/** Transport's part of the seam: geometries, their kernels, and plans. Not API. */
@NullMarked
package dev.elpis.kernel.internal.spi.plan;

import org.jspecify.annotations.NullMarked;
