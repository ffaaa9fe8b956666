/** What the methods share. Not API. */
@NullMarked
package dev.elpis.solvers.internal.method;

import org.jspecify.annotations.NullMarked;
