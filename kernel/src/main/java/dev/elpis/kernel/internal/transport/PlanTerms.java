package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.geometry.OriginSweep;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.Terms;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The plan's Hessian without its negligible pairs. Off the diagonal it is −Σᵢ Lᵢpᵢpᵢᵀ, where pᵢ has the shares of
 * origin i's trips. If the mean cost or the mass is a target, each destination adds a vector that ties it to that last
 * row.
 */
final class PlanTerms implements Terms {
    /** Shares below this are left out. The diagonal keeps them, so weak links still hold the factor together. */
    private static final double LEAST_LINK = 1e-6;

    private final Consumer<double[]> variances;
    private final @Nullable Supplier<double[]> lastRow;
    private final TransportOracle oracle;
    private final OriginSweep sweep;

    /**
     * The two functions give the Hessian's diagonal over the destinations, and its entries for the last row if there is
     * one.
     */
    PlanTerms(TransportOracle oracle, Consumer<double[]> variances, @Nullable Supplier<double[]> lastRow) {
        this.variances = variances;
        this.lastRow = lastRow;
        this.oracle = oracle;
        sweep = oracle.sweep();
    }

    @Override
    public boolean bordered() {
        return false;
    }

    @Override
    public boolean moving() {
        return true;
    }

    @Override
    public double entries() {
        return Math.min(oracle.costs.cells(), 20 * Vectors.sum(oracle.at.sums)) + 2.0 * sweep.destinations;
    }

    @Override
    public List<CompressedColumns> vectors(int[] positions, int size) {
        CompressedColumns[] origins = new CompressedColumns[sweep.supply.length];
        Arrays.fill(origins, new CompressedColumns(new int[2], new int[0], new double[0]));
        sweep.run((origin, shard, scratch) -> origins[origin] = shares(origin, positions, scratch));
        List<CompressedColumns> runs = new ArrayList<>(List.of(origins));
        int last = lastRow == null ? -1 : positions[sweep.destinations];
        double[] hessianRow = lastRow == null || last < 0 ? new double[0] : lastRow.get();
        for (int j = 0; j < sweep.destinations && last >= 0; j++) {
            if (positions[j] >= 0) {
                runs.add(new CompressedColumns(
                        new int[] {0, 2}, new int[] {positions[j], last}, new double[] {1, hessianRow[j]}));
            }
        }
        return runs;
    }

    private CompressedColumns shares(int origin, int[] positions, OriginSweep.Scratch scratch) {
        double[] e = scratch.e();
        double sum = oracle.weights(origin, e);
        int count = 0;
        for (int k = 0; k < oracle.costs.length(origin); k++) {
            if (e[k] >= LEAST_LINK && positions[oracle.costs.destination(origin, k)] >= 0) {
                scratch.index()[count] = positions[oracle.costs.destination(origin, k)];
                scratch.work()[count++] = e[k] / sum;
            }
        }
        return new CompressedColumns(
                new int[] {0, count}, Arrays.copyOf(scratch.index(), count), Arrays.copyOf(scratch.work(), count));
    }

    @Override
    public void weigh(double[] weights, double[] diagonal) {
        Arrays.fill(weights, 1);
        for (int origin = 0; origin < sweep.supply.length; origin++) {
            weights[origin] = -oracle.at.masses[origin] * oracle.firmness(origin);
        }
        variances.accept(diagonal);
        if (lastRow != null) {
            diagonal[sweep.destinations] = lastRow.get()[sweep.destinations];
        }
    }
}
