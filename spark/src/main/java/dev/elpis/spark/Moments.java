package dev.elpis.spark;

import dev.elpis.kernel.internal.util.Vectors;
import java.io.Serializable;

/** ln Z of some columns, and the means and perhaps the variances of the rows under their x. */
record Moments(double logZ, double[] mean, double[] variances) implements Serializable {
    /** Merges as log-sum-exp does, spoiling this one's arrays. */
    Moments merge(Moments other) {
        if (other.logZ == Double.NEGATIVE_INFINITY || logZ == Double.NEGATIVE_INFINITY) {
            return other.logZ > logZ ? other : this;
        }
        double top = Math.max(logZ, other.logZ);
        double sum = Vectors.rebase(logZ, top) + Vectors.rebase(other.logZ, top);
        double mine = Vectors.rebase(logZ, top) / sum;
        double theirs = Vectors.rebase(other.logZ, top) / sum;
        for (int j = 0; j < variances.length; j++) {
            double apart = mean[j] - other.mean[j];
            variances[j] = mine * variances[j] + theirs * other.variances[j] + mine * theirs * apart * apart;
        }
        for (int j = 0; j < mean.length; j++) {
            mean[j] = mine * mean[j] + theirs * other.mean[j];
        }
        return new Moments(top + StrictMath.log(sum), mean, variances);
    }
}
