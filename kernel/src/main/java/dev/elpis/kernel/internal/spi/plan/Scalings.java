package dev.elpis.kernel.internal.spi.plan;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.util.Vectors;

/** A plan in factored form, Pᵢⱼ = (massᵢ/sumᵢ)·exp(μⱼ + factor·cᵢⱼ − referenceᵢ), with its sums. */
public final class Scalings {
    /** The destinations' multipliers, with −∞ for one without trips. */
    public final double[] mu;

    public double factor;

    /** By origin: about its largest logit, the sum of its exponentials against that, and its trips. */
    public final double[] references;

    public final double[] sums;
    public final double[] masses;

    /** The trips to each destination, and last the total cost if the kernel was asked for that. */
    public final double[] trips;

    /** The variance of the costs within the origins, if the kernel was asked for the total cost. */
    public double costVariance;

    /** About how large the relative errors of the sums are, or 0 in full precision. */
    public double estimatedError;

    /** A proved bound on those errors if the sweep did not visit the pairs one by one; otherwise 0. */
    public double provedError;

    /** The relative error that counts as full precision, beyond rounding. */
    public double allowedError;

    /** The relative error that a sweep may have in place of noise, if it is the same at every sweep. */
    public double bias;

    public Scalings(int origins, int destinations) {
        mu = new double[destinations];
        references = new double[origins];
        sums = new double[origins];
        masses = new double[origins];
        trips = new double[destinations + 1];
    }

    /** Returns a copy whose trips are multiplied by a total. */
    public Scalings times(double total) {
        Scalings copy = new Scalings(sums.length, mu.length);
        copy.copy(this, total);
        return copy;
    }

    /** Takes over other scalings, with their trips multiplied by a total. */
    public void copy(Scalings other, double total) {
        Vectors.copy(other.mu, mu);
        Vectors.copy(other.references, references);
        Vectors.copy(other.sums, sums);
        Vectors.scale(total, other.masses, masses);
        Vectors.scale(total, other.trips, trips);
        factor = other.factor;
        provedError = other.provedError;
        allowedError = other.allowedError;
    }

    /** Returns the logarithm of an origin's sum of weights. */
    public double logSum(int origin) {
        return references[origin] + Log.of(sums[origin]);
    }

    /** Returns what an origin's exponentials are multiplied by. */
    public double scale(int origin) {
        return masses[origin] == 0 ? 0 : masses[origin] / sums[origin];
    }
}
