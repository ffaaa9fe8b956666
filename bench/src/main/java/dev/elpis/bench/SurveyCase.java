package dev.elpis.bench;

import dev.elpis.kernel.internal.util.Indices;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;

/** A made-up survey in the lab's scratch folder, with four categorical variables and an income. */
record SurveyCase(int respondents, int replicates, int areas) {
    private static final int[] LEVELS = {2, 8, 15, 25};

    static Path sample(Lab lab) {
        return lab.scratch.resolve("sample.csv");
    }

    static Path targets(Lab lab) {
        return lab.scratch.resolve("targets.csv");
    }

    /**
     * Each area's targets are the totals under weights that tilt the base weights smoothly, and in a way of its own.
     */
    void write(Lab lab) throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        double[][][] counts = new double[areas][LEVELS.length][LEVELS[LEVELS.length - 1]];
        double[] incomes = new double[areas];
        try (Writer out = Files.newBufferedWriter(sample(lab))) {
            out.write("weight,a,b,c,d,income");
            for (int k = 1; k <= replicates; k++) {
                out.write(",rep" + k);
            }
            for (int i = 0; i < respondents; i++) {
                double weight = random.nextInt(5000, 15_000) / 100.0;
                double income = Math.round(100 * Math.exp(10 + 0.6 * random.nextGaussian())) / 100.0;
                int[] levels = Indices.map(LEVELS, random::nextInt);
                out.write("\n" + weight);
                for (int v = 0; v < levels.length; v++) {
                    out.write("," + name(v) + levels[v]);
                }
                out.write("," + income);
                for (int k = 0; k < replicates; k++) {
                    out.write("," + Math.round(weight * (random.nextBoolean() ? 50 : 150)) / 100.0);
                }
                for (int area = 0; area < areas; area++) {
                    double tilted = weight
                            * Math.exp(0.3 * Math.sin(levels[1] + area)
                                    + 0.2 * Math.cos(levels[3] + levels[0] + 2 * area)
                                    + income / 5e5);
                    for (int v = 0; v < levels.length; v++) {
                        counts[area][v][levels[v]] += tilted;
                    }
                    incomes[area] += tilted * income;
                }
            }
            out.write("\n");
        }
        writeTargets(targets(lab), counts, incomes);
    }

    private void writeTargets(Path file, double[][][] counts, double[] incomes) throws IOException {
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write((areas > 1 ? "area," : "") + "variable,level,total\n");
            for (int area = 0; area < areas; area++) {
                String start = areas > 1 ? area + "," : "";
                for (int v = 0; v < LEVELS.length; v++) {
                    for (int level = 0; level < LEVELS[v]; level++) {
                        out.write(start + name(v) + "," + name(v) + level + "," + counts[area][v][level] + "\n");
                    }
                }
                out.write(start + "income,," + incomes[area] + "\n");
            }
        }
    }

    private static String name(int variable) {
        return String.valueOf((char) ('a' + variable));
    }

    /** Runs the command on a sample, which may be this one in another format. */
    Lab.Ran calibrate(Lab lab, Path from, Object... more) throws Exception {
        List<String> batch =
                replicates > 0 ? List.of("--replicates=rep*") : areas > 1 ? List.of("--by=area") : List.of();
        return lab.elpis("calibrate", "--sample=" + from, "--targets=" + targets(lab), "--weight=weight", batch, more);
    }

    /** Returns the figures of the warm call from Python. */
    static double[] fromFrame(Lab lab) throws Exception {
        return lab.peer("ELPIS_POT_PYTHON", "in_process.py", "frame", sample(lab), targets(lab));
    }
}
