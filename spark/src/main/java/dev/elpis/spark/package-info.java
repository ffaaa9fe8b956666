/** Entropy-linear programs whose columns outgrow one machine. Start at {@link dev.elpis.spark.SparkProblem}. */
@NullMarked
package dev.elpis.spark;

import org.jspecify.annotations.NullMarked;
