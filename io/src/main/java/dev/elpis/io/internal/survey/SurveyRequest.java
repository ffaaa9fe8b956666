package dev.elpis.io.internal.survey;

import dev.elpis.io.internal.Faults;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.Infeasibility;
import dev.elpis.solvers.internal.text.Clash;
import dev.elpis.solvers.internal.text.Phrase;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The settings of a calibration that are not tables. A name is empty where it was not given. */
public final class SurveyRequest {
    private static final double FAR_APART = 1.1;

    public String weight = "";
    public String household = "";
    public String by = "";
    public String soft = "";
    /** A pattern with * and ?, or several with commas between them. */
    public String replicates = "";

    public List<String> match = List.of();
    public double population = Double.NaN;
    public boolean ignoreMissing;
    public boolean rescale;
    public boolean nearest;
    public Calibration.Distance distance = Calibration.Distance.ENTROPY;

    private double minRatio = Double.NEGATIVE_INFINITY;
    private double maxRatio = Double.POSITIVE_INFINITY;
    private double minWeight = Double.NEGATIVE_INFINITY;
    private double maxWeight = Double.POSITIVE_INFINITY;

    /** The bounds that are columns of the sample. */
    public final Map<Calibration.Bound, String> boundColumns = new EnumMap<>(Calibration.Bound.class);

    /** The further columns of the targets that are to be matched. */
    public List<String> statistics = List.of();

    /** Sets a bound to a number, or else to a column. */
    public void bound(Calibration.Bound which, String value) {
        Double number = Faults.number(value);
        if (number == null) {
            boundColumns.put(which, value);
            return;
        }
        switch (which) {
            case MIN_RATIO -> minRatio = least(number);
            case MAX_RATIO -> maxRatio = number;
            case MIN_WEIGHT -> minWeight = least(number);
            default -> maxWeight = number;
        }
    }

    /** Returns what may help against a proof that the targets clash. */
    public Phrase remedy(Infeasibility proof, Calibration calibration) {
        boolean totals = proof instanceof Clash clash && clash.isOfTotals() && !rescale;
        if (totals && !household.isEmpty() && mayCountHouseholds(proof, calibration.controls())) {
            return Phrase.of(
                    "if a variable counts households, say so: write household in a column named per, or (households) after the name of a column of targets");
        }
        return nearest
                ? Phrase.NONE
                : Phrase.of((totals ? "{rescale} scales them to one total; " : "")
                        + "{nearest} gives the weights that miss least");
    }

    /** Two totals that are far apart count different things, and rescaling would hide that. */
    private static boolean mayCountHouseholds(Infeasibility proof, List<Control> controls) {
        double[] y = proof.direction();
        double[] totals = new double[2];
        for (int row : proof.rows()) {
            Control control = controls.get(row);
            totals[y[row] > 0 ? 0 : 1] +=
                    control.isPerHousehold() ? Double.NaN : y[row] > 0 ? control.min() : control.max();
        }
        return totals[0] > FAR_APART * totals[1];
    }

    /**
     * The builder takes −∞ for a bound that was not given, under which weights stay at 0 or above. One that was given
     * lets them fall.
     */
    private static double least(double given) {
        return Math.max(given, -Double.MAX_VALUE);
    }

    void applyTo(Calibration.Builder builder) {
        builder.distance(distance).households(household);
        Faults.ofFlag("{min-ratio} and {max-ratio}", minRatio, min -> builder.ratioBounds(min, maxRatio));
        Faults.ofFlag("{min-weight} and {max-weight}", minWeight, min -> builder.weightBounds(min, maxWeight));
        boundColumns.forEach(builder::bound);
        if (rescale) {
            builder.rescale();
        }
        if (nearest) {
            builder.nearest();
        }
    }

    List<String> columns() {
        return Stream.concat(Stream.of(weight, household, by), boundColumns.values().stream())
                .filter(name -> !name.isEmpty())
                .toList();
    }

    boolean isReplicate(String column) {
        return !Words.key(column).equals(Words.key(weight))
                && Arrays.stream(replicates.split(","))
                        .anyMatch(glob -> !glob.isBlank() && matches(Words.key(glob), Words.key(column)));
    }

    /** Only the last star is ever tried again, so no pattern takes more than quadratic time in a name's length. */
    private static boolean matches(String glob, String name) {
        int at = 0;
        int star = -1;
        int resumed = 0;
        for (int k = 0; k < name.length(); ) {
            if (at < glob.length() && glob.charAt(at) == '*') {
                star = at++;
                resumed = k;
            } else if (at < glob.length() && (glob.charAt(at) == '?' || glob.charAt(at) == name.charAt(k))) {
                at++;
                k++;
            } else if (star >= 0) {
                at = star + 1;
                k = ++resumed;
            } else {
                return false;
            }
        }
        return glob.substring(at).chars().allMatch(c -> c == '*');
    }
}
