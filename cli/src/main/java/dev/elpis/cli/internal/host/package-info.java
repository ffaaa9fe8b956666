/** The one door for hosts such as Python, which name this package and the API alone. */
@NullMarked
package dev.elpis.cli.internal.host;

import org.jspecify.annotations.NullMarked;
