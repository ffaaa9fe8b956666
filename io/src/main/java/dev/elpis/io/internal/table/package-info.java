/** Tables, as delimited text, Excel sheets or Parquet: what their rows are, and how they are read and written. */
@NullMarked
package dev.elpis.io.internal.table;

import org.jspecify.annotations.NullMarked;
