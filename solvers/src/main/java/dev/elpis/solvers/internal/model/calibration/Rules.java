package dev.elpis.solvers.internal.model.calibration;

/**
 * How a sample is to be weighted, whatever its targets.
 *
 * @param household the categorical variable whose levels share a weight, or ""
 * @param decimalComma whether the bands come from a table with decimal commas
 */
public record Rules(
        WeightDistance distance,
        WeightLimits limits,
        String household,
        boolean rescale,
        boolean nearest,
        boolean decimalComma) {}
