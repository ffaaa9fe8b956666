/** Steps that make a dual smaller or easier before a method sees it. Not API. */
@NullMarked
package dev.elpis.solvers.internal.presolve;

import org.jspecify.annotations.NullMarked;
