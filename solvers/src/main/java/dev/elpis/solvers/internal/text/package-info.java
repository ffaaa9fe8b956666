/** How labels are compared and numbers are written in messages. Not API. */
@NullMarked
package dev.elpis.solvers.internal.text;

import org.jspecify.annotations.NullMarked;
