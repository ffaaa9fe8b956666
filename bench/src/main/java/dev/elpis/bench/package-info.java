/** The studies that results/ is made of. Start at {@link dev.elpis.bench.Results}. */
@NullMarked
package dev.elpis.bench;

import org.jspecify.annotations.NullMarked;
