package dev.elpis.solvers.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.elpis.solvers.BarycentreHistogram;
import dev.elpis.solvers.Batch;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.TableFit;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.TransportPlan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;

/**
 * What cannot change the answer does not: the status and x stay the same, in about as many passes, whichever function
 * states the problem.
 */
class RestatingTest {
    private static final double TIGHT = 1e-9;

    /** The soak's ordinary families, but for rounded targets, whose clash is borderline by design. */
    private static Arbitrary<Soak> families(List<String> models) {
        return Arbitraries.of(Soak.families().stream()
                .filter(family ->
                        models.contains(family.model()) && family.isOrdinary() && family.twist() != Twist.ROUNDED)
                .toList());
    }

    @Provide
    Arbitrary<Soak> matrices() {
        return families(Soak.MODELS);
    }

    @Provide
    Arbitrary<Soak> withFunctions() {
        return families(List.of("calibration", "table", "summaries"));
    }

    @Provide
    Arbitrary<Soak> plans() {
        return families(PlanCases.MODELS);
    }

    @Provide
    Arbitrary<Soak> barycentres() {
        return families(List.of("barycentre"));
    }

    @Provide
    Arbitrary<Soak> surveys() {
        return families(SurveyCase.MODELS);
    }

    @Provide
    Arbitrary<Double> tolerances() {
        return Arbitraries.of(TIGHT, TIGHT, TIGHT, 1e-6, 1e-4, 1e-2);
    }

    private static Options options(double tolerance) {
        return Options.builder().threads(1).tolerance(tolerance).build();
    }

    /**
     * A loose tolerance may absorb a clash, and on the boundary it leaves x as far off as the root of a target's share.
     * The passes of a proof are mostly its search for few rows.
     */
    private static void assertSame(Result one, double[] x, Result other, double[] y, double tolerance) {
        String told = one + " and " + other + ": " + other.reason();
        assertThat(other.status()).as(told).isIn(Status.OPTIMAL, Status.INFEASIBLE);
        if (tolerance == TIGHT) {
            assertThat(other.status()).as(told).isEqualTo(one.status());
        }
        if (one.status() == Status.OPTIMAL && other.status() == Status.OPTIMAL) {
            double apart = IntStream.range(0, x.length)
                    .mapToDouble(i -> Math.abs(x[i] - y[i]))
                    .sum();
            assertThat(apart)
                    .as(told)
                    .isLessThanOrEqualTo((tolerance == TIGHT ? 1e-4 : Math.sqrt(100 * tolerance))
                            * Arrays.stream(x).map(Math::abs).sum());
            assertThat(other.passes()).as(told).isLessThanOrEqualTo(3 * one.passes() + 80);
        }
    }

    static Case.Solved asMatrix(Case c, Soak family) {
        boolean bounded = IntStream.range(0, c.n).anyMatch(i -> c.minX[i] > 0 || c.maxX[i] < Case.INF);
        return MatrixCases.solve(
                c,
                switch (c.objective) {
                    case CUBIC -> MatrixCases.Kind.CUSTOM;
                    case CHI_SQUARE -> MatrixCases.Kind.CHI_SQUARE;
                    default ->
                        bounded
                                ? MatrixCases.Kind.BOUNDED
                                : family.model().equals("operator")
                                        ? MatrixCases.Kind.OPERATOR
                                        : MatrixCases.Kind.ENTROPY;
                });
    }

    @Property(tries = 4000, seed = "1", shrinking = ShrinkingMode.OFF)
    void aMatrixProblem(
            @ForAll("matrices") Soak family,
            @ForAll @IntRange(max = 1 << 30) int seed,
            @ForAll RestatedCase way,
            @ForAll("tolerances") double tolerance) {
        Random random = new Random(family.random(seed).nextLong());
        Case c = family.make(seed, true);
        c.tolerance = tolerance;
        if (c.objective == Case.Objective.ENTROPY
                && (way == RestatedCase.TILT || way == RestatedCase.PRIOR_LEVEL || way == RestatedCase.ROW_OF_ONES)) {
            RestatedCase.coarsen(c, random);
        }
        RestatedCase.Twin twin = c.objective == Case.Objective.LOGIT ? null : way.of(c, random);
        // A target counts as rounded at the last bits of its offset, and on the boundary that leaves x as far off as
        // their root.
        boolean blurred =
                family.twist() == Twist.BOUNDARY && (way == RestatedCase.ROW_OFFSET || way == RestatedCase.ROW_OF_ONES);
        Assume.that(twin != null && !(blurred && Arrays.stream(twin.problem().a).anyMatch(row -> row[0] > 1e6)));
        Case.Solved given = asMatrix(c, family);
        Case.Solved restated = asMatrix(twin.problem(), family);
        assertSame(given.result(), given.x(), restated.result(), twin.back().apply(restated.x()), tolerance);
    }

    /**
     * Tables and calibrations go through their own functions: as they are, as a matrix, and with other units or another
     * seed.
     */
    @Property(tries = 600, seed = "2", shrinking = ShrinkingMode.OFF)
    void aTableOrACalibration(
            @ForAll("withFunctions") Soak family,
            @ForAll @IntRange(max = 1 << 30) int seed,
            @ForAll("tolerances") double tolerance) {
        Random random = new Random(family.random(seed).nextLong());
        Case c = family.make(seed);
        c.tolerance = tolerance;
        Case.Solved given = c.solver.get();
        if (c.objective != Case.Objective.LOGIT) {
            Case.Solved general = asMatrix(c, family);
            assertSame(general.result(), general.x(), given.result(), given.x(), tolerance);
        }
        int mass = random.nextInt(-800, 800);
        RestatedCase.scaleMass(c, mass);
        boolean anyLevel = c.sum == Case.Sum.IMPLIED && Arrays.stream(c.maxX).allMatch(Double::isInfinite);
        boolean alongMargins = family.model().equals("table") && random.nextBoolean();
        int level = alongMargins ? 0 : anyLevel ? level(mass, c, random) : mass;
        double[] y = random.ints(c.m, -270, 270)
                .mapToDouble(exponent -> alongMargins ? exponent : 0)
                .toArray();
        Arrays.setAll(
                c.prior,
                i -> Math.scalb(c.prior[i], level + Case.dot(c.column(i), y).intValue()));
        Case.Solved restated = c.solver.get();
        RestatedCase.scale(restated.x(), -mass);
        assertSame(given.result(), given.x(), restated.result(), restated.x(), tolerance);
    }

    /**
     * Under chi-square, a prior that is off by a factor makes the objective that much larger, and it must stay a
     * double.
     */
    private static int level(int mass, Case c, Random random) {
        return c.objective == Case.Objective.ENTROPY ? random.nextInt(-800, 800) : mass + random.nextInt(-90, 90);
    }

    private static double[] cells(StatedPlan p, TransportPlan plan, RestatedPlan.Back back) {
        return IntStream.range(0, p.n * p.m)
                .mapToDouble(cell -> back.trips(plan, cell / p.m, cell % p.m))
                .toArray();
    }

    @Property(tries = 3000, seed = "3", shrinking = ShrinkingMode.OFF)
    void aPlan(
            @ForAll("plans") Soak family,
            @ForAll @IntRange(max = 1 << 30) int seed,
            @ForAll RestatedPlan way,
            @ForAll("tolerances") double tolerance) {
        Random random = family.random(seed);
        StatedPlan p = new PlanCases(family.model(), family.twist().draw(random), random).p;
        RestatedPlan.Twin twin = way.of(p, random);
        Assume.that(twin != null);
        TransportPlan given = p.solve(options(tolerance));
        List<TransportPlan> restated = new ArrayList<>();
        if (seed % 8 == 0) {
            Transport.Builder shared = twin.problem().builder();
            Elpis.solve(
                    Batch.ofTransports(4, k -> shared.copy().build()),
                    options(tolerance),
                    (plan, k) -> restated.add(plan));
        } else {
            restated.add(twin.problem().solve(options(tolerance)));
        }
        for (TransportPlan plan : restated) {
            assertSame(given, cells(p, given, TransportPlan::trips), plan, cells(p, plan, twin.back()), tolerance);
        }
    }

    /**
     * A seed with fixed margins is a table too, and at a loose tolerance no margin of either is off by more than a
     * tenth.
     */
    @Property(tries = 600, seed = "4", shrinking = ShrinkingMode.OFF)
    void aSeedAsATable(
            @ForAll boolean signed,
            @ForAll Twist twist,
            @ForAll @IntRange(max = 1 << 30) int seed,
            @ForAll("tolerances") double tolerance) {
        Assume.that(twist.compareTo(Twist.STIFF) < 0);
        Random random = new Soak("seed", twist).random(seed);
        StatedPlan p = new PlanCases(signed ? "signed" : "seed", Set.of(twist), random).p;
        p.hasCosts = false;
        p.meanCost = Double.NaN;
        TransportPlan plan = p.solve(options(tolerance));
        Solution table = Elpis.solve(
                TableFit.of(
                                Arrays.stream(p.seed)
                                        .flatMapToDouble(Arrays::stream)
                                        .toArray(),
                                p.n,
                                p.m)
                        .margin(Arrays.copyOf(p.margins, p.n), 0)
                        .margin(Arrays.copyOfRange(p.margins, p.n, p.n + p.m), 1)
                        .build(),
                options(tolerance));
        double[] trips = cells(p, plan, TransportPlan::trips);
        assertSame(plan, trips, table, table.x(), tolerance);
        for (int zone = 0; zone < p.n + p.m && !signed; zone++) {
            assertWithinATenth(p, zone, plan, trips);
            assertWithinATenth(p, zone, table, table.x());
        }
    }

    private static void assertWithinATenth(StatedPlan p, int zone, Result result, double[] cells) {
        double sum = IntStream.range(0, cells.length)
                .filter(cell -> cell / p.m == zone || p.n + cell % p.m == zone)
                .mapToDouble(cell -> cells[cell])
                .sum();
        if (result.status() == Status.OPTIMAL) {
            assertThat(Math.abs(sum - p.margins[zone]))
                    .isLessThanOrEqualTo(0.1001 * p.margins[zone]
                            + 1e-15 * Arrays.stream(cells).sum());
        }
    }

    /**
     * Both clouds move, or under squared distances only one, and each gets a far point without mass. The coordinates
     * have few bits, so that is exact.
     */
    @Property(tries = 300, seed = "5", shrinking = ShrinkingMode.OFF)
    void twoClouds(
            @ForAll boolean squares,
            @ForAll @IntRange(max = 1 << 30) int seed,
            @ForAll("tolerances") double tolerance) {
        Random random = new Soak("points", Twist.PLAIN).random(seed);
        int dimensions = random.nextInt(1, 11);
        double[][][] given = new double[2][][];
        double[][][] moved = new double[2][][];
        double[][] masses = new double[2][];
        double way = Math.scalb(1.0, random.nextInt(40));
        for (int side = 0; side < 2; side++) {
            given[side] = Stream.generate(() -> random.ints(dimensions, 0, 256)
                            .mapToDouble(k -> k / 256.0)
                            .toArray())
                    .limit(random.nextInt(1, 80))
                    .toArray(double[][]::new);
            masses[side] = BarycentreCase.normalised(
                    random.doubles(given[side].length, 0.1, 1).toArray());
            double shift = squares && side == 1 ? 0 : way;
            double far = random.nextBoolean() ? 0 : 1e6;
            moved[side] = Stream.concat(
                            Arrays.stream(given[side]),
                            Stream.of(random.doubles(dimensions, far, far + 1).toArray()))
                    .map(point -> Arrays.stream(point).map(x -> x + shift).toArray())
                    .toArray(double[][]::new);
        }
        Transport.Metric metric = squares ? Transport.Metric.SQEUCLIDEAN : Transport.Metric.EUCLIDEAN;
        double alpha = Math.pow(10, random.nextDouble(0, 2));
        StatedPlan shape = new StatedPlan(given[0].length, given[1].length);
        TransportPlan one = Elpis.solve(
                Transport.fromPoints(given[0], given[1], metric)
                        .origins(masses[0])
                        .destinations(masses[1])
                        .alpha(alpha)
                        .build(),
                options(tolerance));
        TransportPlan other = Elpis.solve(
                Transport.fromPoints(moved[0], moved[1], metric)
                        .origins(Arrays.copyOf(masses[0], shape.n + 1))
                        .destinations(Arrays.copyOf(masses[1], shape.m + 1))
                        .alpha(alpha)
                        .build(),
                options(tolerance));
        assertSame(
                one,
                cells(shape, one, TransportPlan::trips),
                other,
                cells(shape, other, TransportPlan::trips),
                tolerance);
    }

    @Property(tries = 200, seed = "6", shrinking = ShrinkingMode.OFF)
    void aBarycentre(
            @ForAll("barycentres") Soak family,
            @ForAll @IntRange(max = 1 << 30) int seed,
            @ForAll("tolerances") double tolerance) {
        Random random = family.random(seed);
        BarycentreCase c = new BarycentreCase(family.twist().draw(random), random);
        int mass = random.nextInt(-800, 800);
        BarycentreHistogram given = c.solve(1, 1, options(tolerance));
        BarycentreHistogram restated =
                c.solve(Math.pow(10, random.nextInt(39)), Math.scalb(1.0, mass), options(tolerance));
        double[] histogram = restated.histogram();
        RestatedCase.scale(histogram, -mass);
        assertSame(given, given.histogram(), restated, histogram, tolerance);
    }

    /** The survey's own checker judges the weights. */
    @Property(tries = 200, seed = "7", shrinking = ShrinkingMode.OFF)
    void aSurvey(@ForAll("surveys") Soak family, @ForAll @IntRange(max = 1 << 30) int seed) {
        Ended given = family.runSurvey(seed, 1);
        Ended restated =
                family.runSurvey(seed, Math.scalb(1.0, family.random(seed).nextInt(-800, 800)));
        assertThat(restated.ending()).as(restated.toString()).isEqualTo(given.ending());
        if (given.ending() == Ended.Ending.OPTIMAL) {
            assertThat(restated.passes()).isLessThanOrEqualTo(3 * given.passes() + 80);
        }
    }
}
