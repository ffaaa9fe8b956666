package dev.elpis.solvers.internal.calibration;

/** One target of a calibration. An empty level stands for the total of a numeric variable. */
public record Margin(String variable, String level, double min, double max) {
    public Margin {
        if (!(min <= max && min < Double.POSITIVE_INFINITY && max > Double.NEGATIVE_INFINITY)) {
            throw new IllegalArgumentException("no number lies between the least value " + min + " and the greatest "
                    + max + " of the target " + name(variable, level));
        }
    }

    private static String name(String variable, String level) {
        return level.isEmpty() ? variable : variable + "=" + level;
    }

    public String name() {
        return name(variable, level);
    }
}
