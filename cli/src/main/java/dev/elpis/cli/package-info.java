/** Flags, progress and reports. */
@NullMarked
package dev.elpis.cli;

import org.jspecify.annotations.NullMarked;
