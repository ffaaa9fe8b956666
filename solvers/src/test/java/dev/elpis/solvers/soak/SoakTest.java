package dev.elpis.solvers.soak;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A quick slice of the soak by default. {@code bench/soak} runs a million problems and writes their table. */
class SoakTest {
    private static final int PROBLEMS = Integer.getInteger("soak.problems", 14_400);

    private static final String INTRODUCTION = """
        # The soak

        `bench/soak` solves seeded small problems and writes this table. A checker in `BigDecimal`, which shares no code with the
        solver, tests every `optimal` against the [conditions](../docs/methods.md#what-optimal-means) and every proof in exact
        arithmetic. "Wrong" counts false statuses, invalid proofs and exceptions. The families from `seed` on are checked by
        dense loops, mostly in doubles. Each ordinary family has one kind of
        difficulty. A wild family mixes several, in their extreme forms, and only it may stop short.

        """;

    @Test
    void everyStatusIsTrueAndOnlyWildProblemsStopShort() throws IOException {
        List<Soak> families = Soak.families();
        int each = (PROBLEMS + families.size() - 1) / families.size();
        List<String> faults = new ArrayList<>();
        StringBuilder table = new StringBuilder(
                "| model | family | problems | optimal | infeasible | stopped short | wrong | median passes | most passes |\n"
                        + "|---".repeat(9) + "|\n");
        for (Soak family : families) {
            List<Soak.Ended> all =
                    LongStream.range(0, each).parallel().mapToObj(family::run).toList();
            all.stream().filter(ended -> !family.accepts(ended)).forEach(ended -> faults.add(family + " " + ended));
            long[] counts = new long[Soak.Ending.values().length];
            all.forEach(ended -> counts[ended.ending().ordinal()]++);
            long[] passes = all.stream().mapToLong(Soak.Ended::passes).sorted().toArray();
            table.append(String.format(
                    Locale.ROOT,
                    "| %s | %,d | %,d | %,d | %s | %,d | %,d | %,d |%n",
                    family.toString().replace(" ", " | ").replace('_', ' '),
                    each,
                    counts[0],
                    counts[1],
                    counts[2] == 0
                            ? "0"
                            : String.format(Locale.ROOT, "%,d (%.2f %%)", counts[2], 100.0 * counts[2] / each),
                    each - counts[0] - counts[1] - counts[2],
                    passes[each / 2],
                    passes[each - 1]));
        }
        if (System.getProperty("soak.table") != null) {
            Files.writeString(Path.of(System.getProperty("soak.table")), INTRODUCTION + table);
        }
        assertThat(faults).isEmpty();
    }

    /** Nearly all the mass is in one bin here, and its rounding once sent the multipliers off to 1e12. */
    @ParameterizedTest
    @CsvSource({"WILD, 4898", "RARE, 3481", "RARE, 6426"})
    void aBarycentresMultipliersStaySmall(Twist twist, long seed) {
        assertThat(new Soak("barycentre", twist).run(seed).ending()).isEqualTo(Soak.Ending.OPTIMAL);
    }

    /** Negative cells leave x without a limit, so only a direction whose entries cancel exactly is a proof. */
    @ParameterizedTest
    @CsvSource({"202", "1824", "3307", "3756", "4487"})
    void aSignedSeedThatCannotMeetItsMarginsGetsAProof(long seed) {
        assertThat(new Soak("signed", Twist.INFEASIBLE).run(seed).ending()).isEqualTo(Soak.Ending.INFEASIBLE);
    }

    /** Under power deterrence the mean cost turns back as α grows, and here it does so just beyond its target. */
    @ParameterizedTest
    @CsvSource({"OFFSET, 5031", "BOUNDARY, 3155"})
    void aMeanCostNearItsTurnIsFound(Twist twist, long seed) {
        assertThat(new Soak("deterrence", twist).run(seed).ending()).isEqualTo(Soak.Ending.OPTIMAL);
    }

    /** The mass uses up a side, so the dual is flat along a ray, and a long step on it would cost the potentials their digits. */
    @ParameterizedTest
    @CsvSource({"9690", "21903"})
    void aPartialPlansPotentialsKeepTheirDigits(long seed) {
        assertThat(new Soak("partial", Twist.WILD).run(seed).ending()).isEqualTo(Soak.Ending.OPTIMAL);
    }

    @Test
    void aMeanCostBelowEveryCostIsRefutedBeforeAlphaGrowsLarge() {
        assertThat(new Soak("free", Twist.INFEASIBLE).run(24_811).ending()).isEqualTo(Soak.Ending.INFEASIBLE);
    }

    @Test
    void theRoundingOfRescaledMarginsProvesNothing() {
        assertThat(new Soak("signed", Twist.WILD).run(354).ending()).isIn(Soak.Ending.OPTIMAL, Soak.Ending.STOPPED);
    }
}
