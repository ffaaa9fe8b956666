/** What a host in another language, such as the Python package, needs beside the library. It is not API. */
@NullMarked
package dev.elpis.cli.internal;

import org.jspecify.annotations.NullMarked;
