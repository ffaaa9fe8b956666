/** The JMH benchmarks, and the seeded workloads that they share with the peers. */
@NullMarked
package dev.elpis.bench.jmh;

import org.jspecify.annotations.NullMarked;
