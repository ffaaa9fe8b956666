/** Certificates, proofs and conflicts. Only this package grants a status. Not API. */
@NullMarked
package dev.elpis.solvers.internal.verify;

import org.jspecify.annotations.NullMarked;
