/** The factory behind the seam. It stands above every other package of the kernel. Not API. */
@NullMarked
package dev.elpis.kernel.internal.factory;

import org.jspecify.annotations.NullMarked;
