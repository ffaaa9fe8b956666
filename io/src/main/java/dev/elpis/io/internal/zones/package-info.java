/** Costs, margins and plans. Not API. */
@NullMarked
package dev.elpis.io.internal.zones;

import org.jspecify.annotations.NullMarked;
