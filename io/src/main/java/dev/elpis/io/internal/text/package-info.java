/** Delimited tables and the numbers in them. Not API. */
@NullMarked
package dev.elpis.io.internal.text;

import org.jspecify.annotations.NullMarked;
