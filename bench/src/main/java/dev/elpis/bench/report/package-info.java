/** Markdown and plots. */
@NullMarked
package dev.elpis.bench.report;

import org.jspecify.annotations.NullMarked;
