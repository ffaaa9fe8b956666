package dev.elpis.solvers.soak;

import dev.elpis.solvers.Batch;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.TransportPlan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Families of problems that are large enough for a fast path. A mark that is compiled into the path's own method shows
 * that it was taken.
 */
enum MidSize {
    STORED_KERNEL("StoredKernel", "run"),
    PANELS("PanelKernel", "findMasses"),
    CROPPED("LiveZones", "cropped"),
    COST_SEARCH("CostSearch", "follow"),
    PARTIAL_SCALING("PartialOracle", "balance"),
    SEED_PASS("SeedKernel", "sweepQuickly"),
    GRID_PASS("GridKernel", "logSums"),
    POINT_TILES("PointKernel", "sweepQuickly"),
    BARYCENTRE_HESSIAN("BarycentreCurvature", "hessian"),
    PROPORTIONAL_FITTING("ProportionalFitting", "balance"),
    JOINT_CODES("CodedHessian", "addTo"),
    SPARSE_FACTOR("SparseFactor", "refresh"),
    CONJUGATE_GRADIENTS("IterativeDirection", "multiply"),
    COARSE_SPACE("CoarseSpace", "addCorrection"),
    LATTICE("LatticeKernel", "sum"),
    SHARED_PLANS("SharedProducts", "serve"),
    SHARED_MATRIX("SharedEvaluations", "serve"),
    SIDE_BY_SIDE("SideBySide", "put"),
    UNDAMPED_STEPS("UndampedSteps", "mix"),
    DENSE_TABLE("DenseTableOracle", "balance"),
    PROJECTED_NEWTON("ProjectedRanges", "release"),
    SYMMETRIC_PLAN("SymmetricOracle", "balance"),
    SLICES("SliceLoops", "scatterDiagonals"),
    SORTED_SLICES("Entries", "renumber"),
    /** Sharp distances, in a heap with about enough room for a factor. */
    TIGHT_HEAP("CheapestFactor", "analyse");

    final Patched.Patch mark;

    MidSize(String type, String method) {
        mark = new Patched.Patch(
                type,
                "(void|double|boolean|TransportProblem) " + method + "\\([^)]*\\) \\{",
                "$0 System.setProperty(\"" + name() + "\", \"\");");
    }

    /**
     * Takes a range of seeds and some families. For each problem it prints the family, the seed, whether the path was
     * taken, and the ending.
     */
    public static void main(String[] arguments) {
        for (String name : Arrays.copyOfRange(arguments, 2, arguments.length)) {
            // These need many columns or pairs, which the checkers take long over.
            int stride = EnumSet.of(JOINT_CODES, LATTICE, SHARED_PLANS, SHARED_MATRIX, SLICES, SORTED_SLICES)
                            .contains(valueOf(name))
                    ? 10
                    : 1;
            for (long seed = Long.parseLong(arguments[0]); seed < Long.parseLong(arguments[1]); seed += stride) {
                Random random = new Random(new SplittableRandom(seed).nextLong());
                Ended ended = Ended.guarded(() -> valueOf(name).run(random));
                System.out.printf(
                        "%s %d %b %s %d %s%n",
                        name, seed, System.clearProperty(name) != null, ended.ending(), ended.passes(), ended.detail());
            }
        }
    }

    private Ended run(Random random) {
        return switch (this) {
            case PROPORTIONAL_FITTING -> Ended.of(indicators(3, random.nextInt(60, 90), 1500, 0, random), true);
            case JOINT_CODES -> Ended.of(indicators(3, random.nextInt(3, 6), 70_000, 0, random), true);
            case SLICES -> Ended.of(moves(random), true);
            case SORTED_SLICES -> Ended.of(paths(random), true);
            case SPARSE_FACTOR -> Ended.of(chain(random), true);
            case CONJUGATE_GRADIENTS -> Ended.of(indicators(3, random.nextInt(120, 160), 1200, 0.05, random), true);
            case COARSE_SPACE -> Ended.of(twoWayMargins(random), true);
            case BARYCENTRE_HESSIAN -> Ended.of(barycentre(random));
            case DENSE_TABLE ->
                Ended.of(PublishedCases.table(random.ints(3, 5, 10).toArray(), Set.of(), random), true);
            case SHARED_PLANS, SIDE_BY_SIDE -> together(plan(random), random);
            case SHARED_MATRIX -> together(sparse(100, 45_000, 10, random));
            default ->
                Ended.of(
                        plan(random),
                        true,
                        Options.builder().threads(random.nextInt(1, 3)).build());
        };
    }

    /** Solves a batch whose members differ in their destinations. The last is checked. */
    private static Ended together(StatedPlan p, Random random) {
        Transport.Builder shared = p.builder();
        List<Transport> members = new ArrayList<>();
        for (int k = 0; k < 5; k++) {
            double moved = p.margins[p.n] * random.nextDouble();
            p.margins[p.n] -= moved;
            p.margins[p.n + 1] += moved;
            members.add(shared.copy()
                    .destinations(Arrays.copyOfRange(p.margins, p.n, p.n + p.m))
                    .build());
        }
        List<TransportPlan> plans = new ArrayList<>();
        Elpis.solve(Batch.ofTransports(members.size(), members::get), Ended.ONE_THREAD, (plan, k) -> plans.add(plan));
        TransportPlan last = plans.get(plans.size() - 1);
        return Ended.of(last, true, () -> p.faultOfOptimal(last), p::faultOfProof);
    }

    private static Ended together(Case c) {
        c.solver = () -> {
            Problem problem = MatrixCases.problem(c, MatrixCases.Kind.ENTROPY);
            List<Solution> found = new ArrayList<>();
            Elpis.solve(Batch.ofProblems(5, k -> problem), Ended.ONE_THREAD, (solution, k) -> found.add(solution));
            return new Case.Solved(found.get(4), found.get(4).x());
        };
        return Ended.of(c, true);
    }

    private StatedPlan plan(Random random) {
        int columns = random.nextInt(16, 24);
        int n = switch (this) {
            case TIGHT_HEAP -> 900;
            case GRID_PASS -> columns * random.nextInt(16, 24);
            case SIDE_BY_SIDE -> random.nextInt(2, 33);
            default -> random.nextInt(250, 400) + more();
        };
        int m = switch (this) {
            case TIGHT_HEAP, GRID_PASS, SYMMETRIC_PLAN -> n;
            // More pairs of points than this would be stored.
            case POINT_TILES -> 65_000 / n;
            case PANELS, SIDE_BY_SIDE -> random.nextInt(2, 33);
            default -> random.nextInt(250, 400) + more();
        };
        StatedPlan p = new StatedPlan(n, m);
        double[][] from = PlanCases.points(p.n, 2, random);
        double[][] to = this == SYMMETRIC_PLAN ? from : PlanCases.points(p.m, 2, random);
        p.alpha = this == TIGHT_HEAP
                ? 3000
                : Math.pow(10, random.nextDouble(0, 2.5))
                        * switch (this) {
                            case GRID_PASS -> 0.01;
                            case LATTICE, SHARED_PLANS, UNDAMPED_STEPS -> 0.1;
                            case SIDE_BY_SIDE -> 0.4;
                            case PROJECTED_NEWTON -> 500;
                            default -> 1;
                        };
        switch (this) {
            case GRID_PASS -> p.squaredDistances(columns);
            case LATTICE -> p.squaredDistances(from, to);
            case POINT_TILES -> p.cityblockDistances(from, to);
            case SEED_PASS ->
                p.forPairs(
                        (i, j) -> p.seeded()[i][j] = random.nextInt(4) == 0 ? 0 : Math.exp(2 * random.nextGaussian()));
            default -> p.forPairs((i, j) -> p.cost[i][j] = Math.hypot(from[i][0] - to[j][0], from[i][1] - to[j][1]));
        }
        p.hasCosts = this != SEED_PASS;
        Arrays.setAll(
                p.margins, zone -> this == CROPPED && random.nextInt(5) > 0 ? 0 : Math.exp(random.nextGaussian()));
        double total = Arrays.stream(p.margins, 0, n).sum();
        double stretch = total / Arrays.stream(p.margins).skip(n).sum();
        Arrays.setAll(p.margins, zone -> p.margins[zone] * (zone < n ? 1 : stretch));
        if (this == SYMMETRIC_PLAN) {
            System.arraycopy(p.margins, 0, p.margins, n, n);
        }
        p.mass =
                this == PARTIAL_SCALING || this == PROJECTED_NEWTON ? total * random.nextDouble(0.3, 0.99) : Double.NaN;
        p.meanCost = this == COST_SEARCH ? random.nextDouble(0.2, 0.45) : Double.NaN;
        return p;
    }

    /** Returns how many zones a side needs beyond the usual. */
    private int more() {
        return this == LATTICE || this == PANELS
                ? 1200
                : this == SHARED_PLANS ? 120 : this == PROJECTED_NEWTON ? -200 : 0;
    }

    private static BarycentreCase barycentre(Random random) {
        int bins = random.nextInt(40, 120);
        double[] histograms = Stream.generate(() -> BarycentreCase.normalised(
                        random.doubles(bins).map(u -> Math.exp(3 * u)).toArray()))
                .limit(2)
                .flatMapToDouble(Arrays::stream)
                .toArray();
        double weight = random.nextInt(1, 8) / 8.0;
        return new BarycentreCase(Map.of(
                "histograms",
                histograms,
                "weights",
                new double[] {weight, 1 - weight},
                "alpha",
                new double[] {random.nextDouble(1, 10)},
                "cost",
                IntStream.range(0, bins * bins)
                        .mapToDouble(cell -> Math.pow(cell / bins - cell % bins, 2))
                        .toArray(),
                "grid_columns",
                new double[] {random.nextBoolean() ? bins : 0}));
    }

    /** Returns the counts of some variables' levels, as exact targets or as ranges. */
    private static Case indicators(int variables, int levels, int columns, double width, Random random) {
        Case c = new Case(variables * levels, columns);
        IntStream.range(0, variables * columns)
                .forEach(k -> c.a[k % variables * levels + random.nextInt(levels)][k / variables] = 1);
        return withTargets(c, width, random);
    }

    /** Returns the two-way margins of a table as ranges. Some cells are missing, and some are left out of a margin. */
    private static Case twoWayMargins(Random random) {
        int side = random.nextInt(10, 14);
        Case c = new Case(3 * side * side, side * side * side * 3 / 4);
        int[] cells = random.ints(0, side * side * side)
                .distinct()
                .limit(c.n)
                .sorted()
                .toArray();
        int uncounted = random.nextInt(3);
        for (int i = 0; i < c.n; i++) {
            c.a[cells[i] / side][i] = 1;
            c.a[side * side + cells[i] % (side * side)][i] = 1;
            c.a[2 * side * side + cells[i] / (side * side) * side + cells[i] % side][i] = i < uncounted ? 0 : 1;
        }
        return withTargets(c, Math.pow(10, -random.nextDouble(1, 4)), random);
    }

    private static Case sparse(int rows, int columns, int perColumn, Random random) {
        Case c = new Case(rows, columns);
        IntStream.range(0, perColumn * columns)
                .forEach(k -> c.a[random.nextInt(rows)][k / perColumn] = random.nextDouble());
        return withTargets(c, 0, random);
    }

    /** Returns moves along a line: how many leave each point, how many reach it, and how far those that leave it go. */
    private static Case moves(Random random) {
        int points = random.nextInt(3, 6);
        int band = random.nextInt(25, 45);
        Case c = new Case(3 * points + band - 1, 70_000);
        for (int i = 0; i < c.n; i++) {
            int point = i / band % points;
            c.a[point][i] = 1;
            c.a[points + point][i] = Math.abs(i % band - band / 2) % 3;
            c.a[2 * points + point + i % band][i] = 1;
        }
        return withTargets(c, random.nextBoolean() ? 0 : 0.02, random);
    }

    /** Returns the counts on the links of a tree, for paths from its root in a random order. */
    private static Case paths(Random random) {
        int links = random.nextInt(20, 30);
        int[] parents = IntStream.range(0, links)
                .map(link -> link - 1 - random.nextInt(3))
                .toArray();
        Case c = new Case(links, 70_000);
        for (int i = 0; i < c.n; i++) {
            for (int link = random.nextInt(links); link >= 0; link = parents[link]) {
                c.a[link][i] = 1;
            }
        }
        return withTargets(c, random.nextBoolean() ? 0 : 0.02, random);
    }

    /** Returns rows that overlap only with their neighbours, on which cheap steps are slow. */
    private static Case chain(Random random) {
        int rows = random.nextInt(400, 600);
        Case c = new Case(rows, 2 * rows);
        for (int i = 0; i < c.n; i++) {
            c.a[i / 2][i] = 1;
            c.a[(i / 2 + 1 + i % 2) % rows][i] = -1;
        }
        return withTargets(c, 0, random);
    }

    private static Case withTargets(Case c, double width, Random random) {
        double[] x = DoubleStream.generate(() -> Math.exp(random.nextGaussian()))
                .limit(c.n)
                .toArray();
        c.total = Case.sum(x).doubleValue();
        Arrays.setAll(c.lower, j -> c.row(j, x) * (1 - width));
        Arrays.setAll(c.upper, j -> c.row(j, x) * (1 + width));
        c.solver = () -> MatrixCases.solve(c, MatrixCases.Kind.ENTROPY);
        return c;
    }
}
