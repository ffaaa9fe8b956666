/** Opening, decoding and replacing files. Not API. */
@NullMarked
package dev.elpis.io.internal;

import org.jspecify.annotations.NullMarked;
