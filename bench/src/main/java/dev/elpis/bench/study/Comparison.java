package dev.elpis.bench.study;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import dev.elpis.bench.report.Section;
import java.io.IOException;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/**
 * An earlier study of the same input.
 *
 * @param name its folder, and what is known of how it was measured
 */
record Comparison(String name, List<Earlier> rows) {
    private static final String ABOUT = "study.properties";
    private static final String TITLE = "# A study of ";

    /** What a comparison needs of a row of study.csv. Every release has these columns. */
    record Earlier(
            String benchmark, int threads, long columns, long nonZeros, double seconds, double error, long iterations) {
        boolean matches(Trial trial) {
            // Times for different numbers of steps do not compare.
            return benchmark.equals(trial.operation())
                    && threads == trial.threads()
                    && columns == trial.shape().columns()
                    && columns > 0
                    && !(trial.isStepped() && iterations > trial.steps());
        }
    }

    /** A measurement beside the earlier one. */
    record Pair(Measurement now, Earlier then) {
        double ratio() {
            return now.ms().median() / 1e3 / then.seconds;
        }

        /** Returns the seconds that were added, or 0 if they lie within both error bars. */
        double change() {
            double added = now.ms().median() / 1e3 - then.seconds;
            return Math.abs(added) > now.error() / 1e3 + then.error ? added : 0;
        }
    }

    /** Writes what a later comparison must know of a study. */
    static void describe(Path folder, Input input, Facts.Jvm jvm) throws IOException {
        Properties about = new Properties();
        about.setProperty("input", input.toString());
        about.setProperty("identity", input.identity());
        about.setProperty("setup", LocalDate.now(ZoneOffset.UTC) + "; " + jvm);
        try (Writer out = Files.newBufferedWriter(folder.resolve(ABOUT))) {
            about.store(out, null);
        }
    }

    /** Reads a study, and refuses it unless it has the plan's input and some of its trials. */
    static Comparison read(Path folder, Plan plan) throws IOException {
        List<Earlier> rows = rows(folder.resolve("study.csv"));
        Properties about = about(folder);
        String input = about.getProperty("input", "another input");
        boolean same = about.containsKey("identity")
                ? about.getProperty("identity").equals(plan.input().identity())
                : seemsSame(about.getProperty("input"), rows, plan.input());
        if (!same) {
            throw new IllegalArgumentException("the study in " + folder + " measured " + input + ", and this one is of "
                    + plan.input() + (input.equals(plan.input().toString()) ? ", which has other numbers now" : "")
                    + "; different inputs cannot be compared");
        }
        if (plan.trials().stream().noneMatch(trial -> rows.stream().anyMatch(row -> row.matches(trial)))) {
            throw new IllegalArgumentException(
                    "this study and the one in " + folder + " have no measurement in common");
        }
        String setup = about.getProperty("setup");
        return new Comparison("`" + folder + "`" + (setup == null ? "" : " (" + setup + ")"), rows);
    }

    /** A study without properties names its input in the title of its report. */
    private static Properties about(Path folder) throws IOException {
        Properties about = new Properties();
        if (Files.exists(folder.resolve(ABOUT))) {
            try (Reader in = Files.newBufferedReader(folder.resolve(ABOUT))) {
                about.load(in);
            }
        } else if (Files.exists(folder.resolve("report.md"))) {
            Files.readAllLines(folder.resolve("report.md")).stream()
                    .filter(line -> line.startsWith(TITLE))
                    .findFirst()
                    .ifPresent(title -> about.setProperty("input", title.substring(TITLE.length())));
        }
        return about;
    }

    /**
     * Without an identity, the name must be the same. So must the non-zeros, except for a workload, whose name says it
     * all.
     */
    private static boolean seemsSame(@Nullable String named, List<Earlier> rows, Input input) {
        if (named != null && input.kind == Input.Kind.WORKLOAD) {
            return named.replace('_', '-').equalsIgnoreCase(input.toString().replace('_', '-'));
        }
        return (named == null || named.equals(input.toString()))
                && rows.stream()
                        .allMatch(row -> row.columns == 0
                                || row.nonZeros == input.shape(row.columns).nonZeros());
    }

    private static List<Earlier> rows(Path file) {
        try (CsvReader<NamedCsvRecord> rows = CsvReader.builder().ofNamedCsvRecord(file)) {
            return rows.stream()
                    .map(row -> new Earlier(
                            row.getField("benchmark"),
                            Integer.parseInt(row.getField("threads")),
                            Long.parseLong(row.getField("columns")),
                            Long.parseLong(row.getField("non_zeros")),
                            Double.parseDouble(row.getField("seconds")),
                            Double.parseDouble(row.getField("error")),
                            Long.parseLong(row.getField("iterations"))))
                    .toList();
        } catch (IOException | RuntimeException e) {
            throw new IllegalArgumentException(file + " cannot be read as the table of a study: " + e.getMessage(), e);
        }
    }

    List<Pair> pairs(List<Measurement> all) {
        return all.stream()
                .flatMap(now -> rows.stream()
                        .filter(row -> row.matches(now.trial()))
                        .limit(1)
                        .map(row -> new Pair(now, row)))
                .toList();
    }

    List<String> changes(List<Measurement> all) {
        return pairs(all).stream()
                .filter(pair -> pair.change() != 0)
                .map(pair -> pair.now.trial() + ": " + Section.cell(pair.ratio()) + " times the earlier time")
                .toList();
    }

    void addTo(Section page, List<Measurement> all) {
        page.heading("Beside an earlier study")
                .say("The earlier study is " + name + ". Measurements in common: "
                        + pairs(all).size() + ". Beyond both error bars: "
                        + changes(all).size() + ".")
                .table(
                        "benchmark | n | threads | earlier, ms | ± | now, ms | ± | now over earlier | beyond the error bars");
        for (Pair pair : pairs(all)) {
            String verdict = pair.change() > 0 ? "slower" : pair.change() < 0 ? "faster" : "";
            page.row(
                    pair.then.benchmark,
                    pair.then.columns,
                    pair.then.threads,
                    1e3 * pair.then.seconds,
                    1e3 * pair.then.error,
                    pair.now.ms().median(),
                    pair.now.error(),
                    pair.ratio(),
                    verdict);
        }
    }
}
