/** What every kind of problem must provide to the engine. Not API. */
@NullMarked
package dev.elpis.solvers.internal.model;

import org.jspecify.annotations.NullMarked;
