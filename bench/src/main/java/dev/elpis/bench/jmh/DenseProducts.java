package dev.elpis.bench.jmh;

import dev.elpis.kernel.DenseProduct;
import dev.elpis.kernel.Team;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** The product of two square matrices, with its packing. */
public class DenseProducts extends Timed {
    public static final int SIDE = 2000;

    @Param("2")
    public int threads;

    private Team team;
    private DenseProduct product;
    private double[][] doubles;
    private float[][] floats;

    @Setup
    public void prepare() {
        int side = SIDE >> shrink / 2;
        SplittableRandom random = new SplittableRandom(1);
        team = Team.of(threads);
        product = DenseProduct.of(side, side, side, team);
        doubles = Vectors.rows(3, k -> random.doubles((long) side * side).toArray());
        floats = new float[3][side * side];
        for (int cell = 0; cell < side * side; cell++) {
            floats[0][cell] = (float) doubles[0][cell];
            floats[1][cell] = (float) doubles[1][cell];
        }
    }

    @TearDown
    public void close() {
        team.close();
    }

    @Benchmark
    public void doubles() {
        product.multiply(doubles[0], doubles[1], doubles[2]);
    }

    @Benchmark
    public void floats() {
        product.multiply(floats[0], floats[1], floats[2]);
    }
}
