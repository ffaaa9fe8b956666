package dev.elpis.bench.study;

import dev.elpis.bench.report.Section;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.util.Checks;
import org.jspecify.annotations.Nullable;

/** Estimates the heap that a trial needs, from the arrays that its operation keeps. */
record Footprint(Input input, double layoutBytesPerEntry) {
    /** The young generation, and the blocks that are being generated. */
    private static final double BASE = 3e8;

    /** An entry as an int and a double. */
    private static final double PLAIN_ENTRY = 12;

    /** Beyond so many rows a layout has plain entries, and a pass has a buffer for each. */
    private static final long MANY_ROWS = 1 << 16;

    /** The sample's own layout shows how well the entries are packed. */
    static Footprint of(Input input) {
        if (input.kind == Input.Kind.COST) {
            return new Footprint(input, 0);
        }
        Matrix sample = input.sample().matrix();
        return new Footprint(input, Math.min(PLAIN_ENTRY, 1.05 * sample.bytes() / Math.max(1, sample.nonZeros())));
    }

    double bytes(Trial trial) {
        double m = (double) trial.shape().rows();
        double n = (double) trial.shape().columns();
        double entries = (double) trial.shape().nonZeros();
        String name = trial.isStepped() ? "solve" : trial.operation();
        if (name.equals("softmax") || name.equals("momentum")) {
            return BASE + 24 * n;
        }
        if (input.kind == Input.Kind.COST) {
            return BASE + 8.0 * input.columns() + (name.equals("solve") ? 12 * n + 1000 * m : 8 * n + 200 * m);
        }
        double layout = (m > MANY_ROWS ? PLAIN_ENTRY : layoutBytesPerEntry) * entries;
        double pass = (m > MANY_ROWS ? 16 * entries : 0) + 8 * n + 100 * m;
        // Reading and sorting a file's matrix takes several copies.
        return BASE
                + 5 * PLAIN_ENTRY * input.sample().nonZeros()
                + switch (name) {
                    case "layout" -> layout + 2 * PLAIN_ENTRY * entries * Math.min(1, Operations.LAID_OUT / n);
                    case "gradient" -> layout + pass;
                    case "solve" -> layout + pass + 32 * n + 1000 * m;
                    default -> PLAIN_ENTRY * entries + 24 * n + 24 * m;
                };
    }

    /** Returns why a trial cannot be made in a heap, or null if it can. */
    @Nullable
    String obstacle(Trial trial, double heap) {
        String subject = trial.operation() + " at the size " + trial.shape().columns();
        if (bytes(trial) > heap) {
            return subject + " needs about " + Section.cell(bytes(trial) / 1e9) + " GB, and a fork's heap may take "
                    + Section.cell(heap / 1e9)
                    + " GB; leave it out with --only, or give --jvm-option=-Xmx if the machine has more";
        }
        boolean plain =
                trial.operation().equals("multiply") || trial.operation().equals("transpose");
        return Math.max(trial.shape().columns(), plain ? trial.shape().nonZeros() : 0) > Checks.MAX_LENGTH
                ? subject + " needs an array of more than " + Checks.MAX_LENGTH + " entries"
                : null;
    }
}
