/** Factorisations of Hessians. Not API. */
@NullMarked
package dev.elpis.kernel.internal.factor;

import org.jspecify.annotations.NullMarked;
