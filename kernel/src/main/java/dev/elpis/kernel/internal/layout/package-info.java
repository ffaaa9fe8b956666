/** How a matrix is stored: blocks of columns, each in the form that suits its data. Not API. */
@NullMarked
package dev.elpis.kernel.internal.layout;

import org.jspecify.annotations.NullMarked;
