/** The study of a user's own matrix or cost on their own machine. */
@NullMarked
package dev.elpis.bench.study;

import org.jspecify.annotations.NullMarked;
