package dev.elpis.kernel.internal.spi;

import java.util.function.BiConsumer;
import java.util.function.DoubleSupplier;

/** A Hessian that is known by its products alone. */
public final class ProductCurvature implements Curvature {
    private final int rows;
    private final DoubleSupplier productCost;
    private final BiConsumer<double[], double[]> product;

    public ProductCurvature(int rows, DoubleSupplier productCost, BiConsumer<double[], double[]> product) {
        this.rows = rows;
        this.productCost = productCost;
        this.product = product;
    }

    @Override
    public double hessianCost() {
        return rows * productCost.getAsDouble();
    }

    @Override
    public void hessianProduct(double[] v, double[] out) {
        product.accept(v, out);
    }

    @Override
    public void hessian(int[] positions, Triangle out) {
        double[] unit = new double[rows];
        double[] hessianRow = new double[rows];
        for (int j = 0; j < rows; j++) {
            if (positions[j] >= 0) {
                unit[j] = 1;
                product.accept(unit, hessianRow);
                unit[j] = 0;
                out.setRow(j, hessianRow, 0, positions);
            }
        }
    }
}
