package dev.elpis.solvers.internal.model.transport;

/**
 * A constant for each origin and then each destination, which the normal form has taken out of the costs or of the
 * logarithm of a seed.
 *
 * @param mean that of uᵢ + vⱼ over the trips, which the margins fix
 * @param size the same for their magnitudes
 * @param common whether all origins have the same one, as they must under upper limits. It then belongs to the row of
 *     the mass
 */
record ZoneConstants(double[] values, double mean, double size, boolean common) {
    static ZoneConstants of(double[] values, Margins margins) {
        double mean = 0;
        double size = 0;
        double total = margins.scale();
        for (int zone = 0; zone < values.length; zone++) {
            double share = margins.fixes(zone) ? margins.trips(zone) / total : 0;
            mean += share == 0 ? 0 : values[zone] * share;
            size += share == 0 ? 0 : Math.abs(values[zone] * share);
            if (margins.isPartial() && zone < margins.supply().length && margins.trips(zone) != 0) {
                return new ZoneConstants(values, values[zone], Math.abs(values[zone]), true);
            }
        }
        return new ZoneConstants(values, mean, size, false);
    }

    /** Adds a multiple of the constants to potentials, or to duals, which may have further rows. */
    void addTo(double[] multipliers, double factor) {
        if (common && multipliers.length > values.length) {
            multipliers[values.length] += factor * mean;
            return;
        }
        for (int zone = 0; zone < values.length; zone++) {
            multipliers[zone] += factor * values[zone];
        }
    }
}
