package dev.elpis.solvers.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.elpis.kernel.Backend;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A quick slice of the soak by default. {@code bench/soak} runs all of it and writes its tables. */
class SoakTest {
    private static final int PROBLEMS = Integer.getInteger("soak.problems", 12_000);

    /** One problem in so many is of middle size. */
    private static final int MID_SIZE_SHARE = 500;

    private static final String COLUMNS =
            " problems | optimal | infeasible | stopped short | wrong | median passes | most passes |\n"
                    + "|---".repeat(9) + "|\n";

    private static final String INTRODUCTION = """
        # The soak

        `bench/soak` solves seeded problems and writes these tables. The checkers share no code with the solver, and see only the problem as it
        was stated and the public answer. They test every `optimal` against the [conditions](../docs/methods.md#what-optimal-means), and every
        proof. The families up to `soft free` are checked in `BigDecimal`, and the others by dense loops, mostly in doubles. A survey is
        infeasible only by a fault that was planted in it. "Wrong" counts false statuses, invalid proofs and exceptions.

        Each ordinary family has one kind of difficulty, and each of its problems must be decided within 5,000 passes. A wild family mixes
        several, in their extreme forms, and only it may stop short.

        | model | family |""" + COLUMNS;

    private static final String MID_SIZE = """

        ## Fast paths

        These problems have some hundred rows or zones. A mark that is compiled into each path counts those that took it. The tight heaps have
        from 16 to 24 MB for a cost of 6.5 MB.

        | path | taken by |""" + COLUMNS;

    private final List<String> faults = new ArrayList<>();

    @Test
    void everyStatusIsTrueAndOnlyWildProblemsStopShort(@TempDir Path folder) throws Exception {
        String tables = INTRODUCTION + small() + MID_SIZE + midSize(folder);
        if (System.getProperty("soak.table") != null) {
            Files.writeString(
                    Path.of(System.getProperty("soak.table")), tables + "\n" + System.getProperty("soak.stamp") + "\n");
        }
        assertThat(faults).isEmpty();
    }

    private String small() {
        List<Soak> families = Soak.families();
        int each = (PROBLEMS + families.size() - 1) / families.size();
        StringBuilder table = new StringBuilder();
        for (Soak family : families) {
            List<Ended> all =
                    LongStream.range(0, each).parallel().mapToObj(family::run).toList();
            IntStream.range(0, each)
                    .filter(seed -> !all.get(seed).isRight(family.isOrdinary()))
                    .forEach(seed -> faults.add(family + " " + seed + " " + all.get(seed)));
            table.append("| " + family.toString().replace(" ", " | ").replace('_', ' ') + " | " + Ended.summarise(all)
                    + "\n");
        }
        return table.toString();
    }

    private String midSize(Path folder) throws Exception {
        MidSize[] families = MidSize.values();
        int each = Math.max(2, PROBLEMS / MID_SIZE_SHARE / families.length);
        Patched marked = new Patched(
                folder, Arrays.stream(families).map(family -> family.mark).toArray(Patched.Patch[]::new));
        List<String> lines = new ArrayList<>(marked.run(
                "1g",
                MidSize.class,
                Stream.concat(
                                Stream.of(0, each),
                                Arrays.stream(families).filter(family -> family != MidSize.TIGHT_HEAP))
                        .map(String::valueOf)
                        .toArray(String[]::new)));
        int tight = Math.max(1, each / 30);
        for (int megabytes : each > 2 ? new int[] {16, 18, 20, 22, 24} : new int[] {20}) {
            lines.addAll(marked.run(
                    megabytes + "m",
                    MidSize.class,
                    "" + megabytes * tight,
                    "" + (megabytes + 1) * tight,
                    "TIGHT_HEAP"));
        }
        StringBuilder table = new StringBuilder();
        for (MidSize family : families) {
            List<String[]> own = lines.stream()
                    .map(line -> line.split(" ", 6))
                    .filter(words -> words[0].equals(family.name()))
                    .toList();
            List<Ended> all = own.stream()
                    .map(words -> new Ended(
                            Ended.Ending.valueOf(words[3]), Long.parseLong(words[4]), words[1] + " " + words[5]))
                    .toList();
            all.stream().filter(ended -> !ended.isRight(true)).forEach(ended -> faults.add(family + " " + ended));
            long taken =
                    own.stream().filter(words -> Boolean.parseBoolean(words[2])).count();
            boolean offered = Backend.vectorBits() >= 256 || !family.name().endsWith("SLICES");
            if (offered && 2 * taken < own.size()) {
                faults.add(family + " was taken by only " + taken);
            }
            table.append("| " + family.name().toLowerCase(Locale.ROOT).replace('_', ' ') + " | " + taken + " | "
                    + Ended.summarise(all) + "\n");
        }
        return table.toString();
    }

    @ParameterizedTest
    @MethodSource("dev.elpis.solvers.soak.Pinned#all")
    void aProblemThatOnceWentWrongEndsRightly(Pinned pinned) {
        Ended ended = pinned.arrays().containsKey("histograms")
                ? Ended.of(new BarycentreCase(pinned.arrays()))
                : pinned.arrays().containsKey("matrix")
                        ? Ended.of(pinned.cubic(), false)
                        : Ended.of(StatedPlan.of(pinned.arrays()), false, Ended.ONE_THREAD);
        assertThat(ended.ending().name()).as(ended.toString()).matches(pinned.ending());
        assertThat(ended.passes()).isLessThanOrEqualTo(5000);
    }

    /** A table has no stated total, so a proof that descent finds must not lean on one. */
    @Test
    void theProofOfATableHoldsForAnyTotal() {
        Soak family = new Soak("table", Twist.INFEASIBLE);
        assertThat(LongStream.of(1028, 1049, 1072)
                        .mapToObj(seed -> family.run(seed).ending()))
                .containsOnly(Ended.Ending.INFEASIBLE);
    }
}
