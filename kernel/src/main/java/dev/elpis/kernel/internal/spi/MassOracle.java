package dev.elpis.kernel.internal.spi;

/** An oracle on the unit simplex, scaled to a total that is either fixed or an upper limit. */
public interface MassOracle<U extends Oracle> extends Oracle {
    U unit();

    /** Returns Σx at the λ last evaluated. */
    double mass();
}
