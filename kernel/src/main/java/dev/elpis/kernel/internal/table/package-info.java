/** The dual of a table that is fitted to its margins. Not API. */
@NullMarked
package dev.elpis.kernel.internal.table;

import org.jspecify.annotations.NullMarked;
