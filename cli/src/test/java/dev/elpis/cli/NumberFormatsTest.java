package dev.elpis.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** One table gives the same weights in every number format, for every kind of target. */
class NumberFormatsTest {
    private static final int PEOPLE = 40;

    enum Format {
        PLAIN(',', "0.##", '.', ','),
        THOUSANDS_COMMAS(',', "#,##0.##", '.', ','),
        DOLLARS(',', "$#,##0.00", '.', ','),
        EXPONENTS(',', "0.0#######E0", '.', ','),
        DECIMAL_COMMAS(';', "0.##", ',', '.'),
        THOUSANDS_POINTS(';', "#,##0.##", ',', '.'),
        EUROS(';', "#,##0.00 €", ',', '.'),
        SPACES(';', "#,##0.##", ',', '\u202f'),
        APOSTROPHES(';', "#,##0.##", '.', '\''),
        TABS('\t', "#,##0.##", ',', '.');

        private final char delimiter;
        private final DecimalFormat numbers;

        Format(char delimiter, String pattern, char decimal, char thousands) {
            DecimalFormatSymbols symbols = new DecimalFormatSymbols(Locale.ROOT);
            symbols.setDecimalSeparator(decimal);
            symbols.setGroupingSeparator(thousands);
            this.delimiter = delimiter;
            numbers = new DecimalFormat(pattern, symbols);
        }

        String line(Object... cells) {
            return Arrays.stream(cells)
                    .map(cell -> cell instanceof Double ? numbers.format(cell) : cell.toString())
                    .map(text -> text.indexOf(delimiter) < 0 ? text : '"' + text + '"')
                    .collect(Collectors.joining(String.valueOf(delimiter)));
        }
    }

    enum Kind {
        TOTAL,
        BANDS,
        CELLS_OF_BANDS,
        TOTAL_IN_A_BAND,
        PRODUCT,
        MEDIAN,
        BOUNDS,
        BASE_WEIGHTS
    }

    /** Rents are whole, so that their spelling alone never shows the decimal mark. */
    private record People(double[] rent, double[] height, double[] most, double[] weight) {
        static People of(Random random) {
            return new People(
                    random.ints(PEOPLE, 300, 3000).asDoubleStream().toArray(),
                    random.ints(PEOPLE, 150, 200).mapToDouble(cm -> cm / 100.0).toArray(),
                    random.ints(PEOPLE, 1300, 1500).asDoubleStream().toArray(),
                    random.ints(PEOPLE, 700, 1300).asDoubleStream().toArray());
        }

        List<String> lines(Format format) {
            List<String> lines = new ArrayList<>(List.of(format.line("sex", "rent", "height", "most", "weight")));
            for (int i = 0; i < PEOPLE; i++) {
                lines.add(format.line(i % 2 == 0 ? "f" : "m", rent[i], height[i], most[i], weight[i]));
            }
            return lines;
        }
    }

    /** A target that the hidden weights meet, with what each respondent adds to it. */
    private record Target(String variable, String level, IntToDoubleFunction value) {
        double sum(double[] weights) {
            return IntStream.range(0, PEOPLE)
                    .mapToDouble(i -> weights[i] * value.applyAsDouble(i))
                    .sum();
        }
    }

    private static List<Target> targets(Kind kind, double[] rent, double[] height) {
        return switch (kind) {
            case BANDS ->
                List.of(
                        new Target("rent", "<1200", i -> rent[i] < 1200 ? 1 : 0),
                        new Target("rent", "1200+", i -> rent[i] < 1200 ? 0 : 1));
            case CELLS_OF_BANDS ->
                IntStream.range(0, 4)
                        .mapToObj(cell -> new Target(
                                "sex*height",
                                (cell % 2 == 0 ? "f*" : "m*") + (cell < 2 ? "<1.75" : "1.75+"),
                                i -> i % 2 == cell % 2 && (height[i] < 1.75) == (cell < 2) ? 1 : 0))
                        .toList();
            case TOTAL_IN_A_BAND -> List.of(new Target("rent*height", "800+*", i -> rent[i] < 800 ? 0 : height[i]));
            case PRODUCT -> List.of(new Target("rent*height", "", i -> rent[i] * height[i]));
            case MEDIAN -> List.of(new Target("rent", "", i -> rent[i] - 1650));
            default -> List.of(new Target("rent", "", i -> rent[i]));
        };
    }

    @Property(tries = 240, seed = "35")
    void everyFormatGivesTheSameWeights(@ForAll long seed, @ForAll Format format, @ForAll Kind kind)
            throws IOException {
        Random random = new Random(seed);
        People people = People.of(random);
        double[] hidden = random.doubles(PEOPLE, 1100, 1300).toArray();
        List<Target> targets = targets(kind, people.rent, people.height);
        List<String> lines = new ArrayList<>(List.of("variable,level,total,mean,median"));
        for (Target target : targets) {
            String figures = kind == Kind.MEDIAN ? ",1650,1600.5" : target.sum(hidden) + ",,";
            lines.add(target.variable + "," + target.level + "," + figures);
        }
        String flags = switch (kind) {
            case MEDIAN -> " --statistics median";
            case BOUNDS -> " --max-weight most";
            case BASE_WEIGHTS -> " --weight weight";
            default -> "";
        };

        double[] weights = weights(people.lines(format), lines, flags);

        assertThat(weights).containsExactly(weights(people.lines(Format.PLAIN), lines, flags), within(1e-4));
        for (Target target : targets) {
            double wanted = kind == Kind.MEDIAN ? 0 : target.sum(hidden);
            assertThat(target.sum(weights)).isCloseTo(wanted, within(1e-6 * wanted + 1e-2));
        }
    }

    private static double[] weights(List<String> sample, List<String> targets, String flags) throws IOException {
        Path folder = Files.createTempDirectory("formats");
        List<Path> files =
                List.of(folder.resolve("sample.csv"), folder.resolve("targets.csv"), folder.resolve("w.csv"));
        try {
            Files.write(files.get(0), sample);
            Files.write(files.get(1), targets);
            Ran ran = Ran.in(folder, "calibrate --sample sample.csv --targets targets.csv --out w.csv" + flags);
            assertThat(ran.code()).as(ran.err()).isZero();
            return Ran.weights(files.get(2));
        } finally {
            for (Path file : files) {
                Files.deleteIfExists(file);
            }
            Files.delete(folder);
        }
    }
}
