package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Triangle;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/**
 * The Hessian of a barycentre's dual, from those of its plans. Block (k, l) is Σₘ wₘ(δₘₖ − wₖ)(δₘₗ − wₗ)Hₘ, and then
 * the terms of the gauge.
 *
 * @param mean the barycentre at the current point
 */
record BarycentreCurvature(
        List<Curvature> plans, double[] weights, double[] mean, BiConsumer<double[], double[]> product)
        implements Curvature {
    @Override
    public double hessianCost() {
        double rows = (double) weights.length * mean.length;
        return plans.stream().mapToDouble(Curvature::hessianCost).sum() + weights.length * rows * rows;
    }

    @Override
    public void hessianProduct(double[] v, double[] out) {
        product.accept(v, out);
    }

    @Override
    public void hessian(int[] positions, Triangle out) {
        int bins = mean.length;
        int[] all = IntStream.range(0, bins).toArray();
        Triangle own = new Triangle(bins);
        out.clear();
        for (int m = 0; m < weights.length; m++) {
            plans.get(m).hessian(all, own);
            for (int k = 0; k < weights.length; k++) {
                for (int l = 0; l <= k; l++) {
                    double factor = weights[m] * ((m == k ? 1 : 0) - weights[k]) * ((m == l ? 1 : 0) - weights[l]);
                    addBlock(factor, own.rows(), k, l, positions, out.rows());
                }
            }
        }
        for (int row = 0; row < positions.length; row++) {
            if (positions[row] >= 0) {
                addGauge(row, positions, out.rows()[positions[row]]);
            }
        }
    }

    private void addBlock(double factor, double[][] own, int k, int l, int[] positions, double[][] hessian) {
        int bins = mean.length;
        for (int i = 0; i < bins; i++) {
            int position = positions[k * bins + i];
            for (int j = 0; j < (k == l ? i + 1 : bins) && position >= 0; j++) {
                if (positions[l * bins + j] >= 0) {
                    hessian[position][positions[l * bins + j]] += factor * (j <= i ? own[i][j] : own[j][i]);
                }
            }
        }
    }

    private void addGauge(int row, int[] positions, double[] hessianRow) {
        int plan = row / mean.length;
        double mass = weights[plan] * mean[row % mean.length];
        for (int other = row % mean.length; other <= row; other += mean.length) {
            if (positions[other] >= 0) {
                hessianRow[positions[other]] += mass * weights[other / mean.length];
            }
        }
        for (int other = plan * mean.length; other <= row; other++) {
            if (positions[other] >= 0) {
                hessianRow[positions[other]] += mass * mean[other % mean.length];
            }
        }
    }
}
