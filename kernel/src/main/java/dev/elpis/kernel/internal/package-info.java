/** Threads and argument checks. Not API. */
@NullMarked
package dev.elpis.kernel.internal;

import org.jspecify.annotations.NullMarked;
