/** Samples and their targets as tables, and weighted samples on the way back. */
@NullMarked
package dev.elpis.io.internal.survey;

import org.jspecify.annotations.NullMarked;
