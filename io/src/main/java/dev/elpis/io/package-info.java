/**
 * Reads files as people save them, and writes them atomically. A reader finds the format from the content. Whatever is
 * wrong with a file, it throws {@link dev.elpis.io.FileException} with the file, the line and the cause.
 */
@NullMarked
package dev.elpis.io;

import org.jspecify.annotations.NullMarked;
