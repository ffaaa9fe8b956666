/** Matrix Market and NumPy's formats. Not API. */
@NullMarked
package dev.elpis.io.internal.matrix;

import org.jspecify.annotations.NullMarked;
