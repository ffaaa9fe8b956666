/** Work on several vectors at once: blocks of vectors side by side, and the dense product. */
@NullMarked
package dev.elpis.kernel.internal.block;

import org.jspecify.annotations.NullMarked;
