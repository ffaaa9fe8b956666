/** The kinds of cost, and how each applies its Gibbs kernel. */
@NullMarked
package dev.elpis.kernel.internal.geometry;

import org.jspecify.annotations.NullMarked;
