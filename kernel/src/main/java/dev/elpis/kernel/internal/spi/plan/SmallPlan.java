package dev.elpis.kernel.internal.spi.plan;

/** A balanced problem on a table of finite costs, for which exp(−αc) lies far within the range of doubles. */
public record SmallPlan(Geometry costs, double alpha, double[] supply, double[] demand) {}
