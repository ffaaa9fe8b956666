package dev.elpis.solvers;

/** The kind and the size of each problem in words. A result can start a solve only if the two have the same. */
final class Shapes {
    /** The number of its multipliers tells the rest. */
    static final String OF_BARYCENTRE = "a barycentre";

    private Shapes() {}

    static String ofProblem(int rows, int columns) {
        return "a problem of " + rows + " rows and " + columns + " columns";
    }

    static String ofPlan(int origins, int destinations) {
        return "a plan of " + origins + " origins and " + destinations + " destinations";
    }

    static String ofCalibration(int respondents, int rows) {
        return "a calibration of " + respondents + " respondents to " + rows + " targets";
    }
}
