package dev.elpis.solvers.soak;

import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.PlainOperator;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.SeparableObjective;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.Targets;
import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/** Random problems that are stated as a matrix, with every objective and kind of target. */
final class MatrixCases {

    enum Kind {
        ENTROPY,
        AT_MOST,
        BOUNDED,
        CHI_SQUARE,
        CUSTOM,
        OPERATOR,
        FREE_TOTAL,
        SOFT_RANGES,
        /** Soft rows and soft ranges under a free total. Dependent rows repeat each other, and an offset is shared. */
        SOFT_FREE
    }

    private final Random random;
    private final Set<Twist> twists;
    private final Case c;
    private final double[] x;
    private final boolean wild;

    private int nearZero = -1;
    private boolean soft;

    private MatrixCases(Random random, Set<Twist> twists) {
        this.random = random;
        this.twists = twists;
        wild = twists.contains(Twist.WILD);
        c = new Case(
                random.nextInt(twists.contains(Twist.DEPENDENT) ? 3 : 1, twists.contains(Twist.TAILS) ? 30 : 8),
                random.nextInt(3, 15));
        x = new double[c.n];
    }

    static Case make(Kind kind, Set<Twist> twists, Random random, boolean exact) {
        MatrixCases maker = new MatrixCases(random, twists);
        maker.drawPoint();
        maker.drawRows(kind == Kind.SOFT_FREE);
        if (exact) {
            Arrays.setAll(
                    maker.x,
                    i -> Math.scalb(
                            Math.rint(Math.scalb(maker.x[i], 8 - Math.getExponent(maker.x[i]))),
                            Math.getExponent(maker.x[i]) - 8));
        }
        maker.drawDomain(kind);
        maker.drawTargets(kind == Kind.SOFT_FREE);
        maker.spoilTargets();
        if (kind == Kind.SOFT_RANGES || kind == Kind.SOFT_FREE) {
            maker.softenRanges();
        }
        maker.c.solver = () -> solve(maker.c, kind);
        return maker.c;
    }

    /** Moves the ranges, so that some are out of reach, and makes them soft. */
    private void softenRanges() {
        double sum = Arrays.stream(x).sum();
        for (int j = 0; j < c.m; j++) {
            if (c.lower[j] < c.upper[j] && (c.lower[j] > -Case.INF || c.upper[j] < Case.INF)) {
                double move = spread(j) * random.nextGaussian();
                c.lower[j] += move;
                c.upper[j] += move;
                c.weights[j] = sum
                        / Math.pow(Math.max(spread(j), sum / 100), 2)
                        * power(-2, twists.contains(Twist.STIFF) ? 5 : 2);
            }
        }
    }

    private double power(double from, double to) {
        return Math.pow(10, random.nextDouble(from, to));
    }

    private void drawPoint() {
        double scale = random.nextBoolean() ? 1.0 / c.n : power(-3, 6);
        for (int i = 0; i < c.n; i++) {
            c.logPrior[i] = Math.log(scale) + random.nextGaussian() * (wild && random.nextInt(3) == 0 ? 8 : 1);
            x[i] = i > 1 && twists.contains(Twist.BOUNDARY) && random.nextInt(3) > 0
                    ? 0
                    : scale * Math.exp(random.nextGaussian() / 2);
        }
        if (random.nextInt(8) == 0) {
            c.logPrior[c.n - 1] = -Case.INF;
            x[c.n - 1] = 0;
        }
    }

    private void drawRows(boolean alike) {
        for (double[] row : c.a) {
            int style = random.nextInt(4);
            Arrays.setAll(row, i -> switch (style) {
                case 0 -> Math.round(64 * random.nextGaussian()) / 64.0;
                case 1 -> random.nextInt(2);
                case 2 -> random.nextInt(7) - 2;
                default -> random.nextInt(3) == 0 ? Math.round(256 * Math.exp(random.nextGaussian())) / 256.0 : 0;
            });
        }
        if (twists.contains(Twist.OUTLIER)) {
            int column = random.nextInt(1, c.n);
            for (int j = 0; j < c.m && !wild; j++) {
                c.a[j][column] = c.a[j][0];
            }
            double outlier = Math.rint(power(3, wild ? 10 : 6));
            c.a[random.nextInt(c.m)][column] = random.nextInt(4) == 0 ? -outlier : outlier;
            // Either the outlier carries an ordinary share of its row, or next to nothing.
            x[column] *= power(-3, 0) / outlier;
        }
        if (twists.contains(Twist.RARE)) {
            double[] row = c.a[random.nextInt(c.m)];
            Arrays.fill(row, 0);
            row[0] = 1;
            x[0] *= power(-12, -4);
        }
        if (twists.contains(Twist.OFFSET)) {
            double[] row = c.a[random.nextInt(c.m)];
            double offset = Math.rint(alike && !wild ? power(1, 4) : power(3, 10));
            for (double[] other : c.a) {
                if (other == row || (alike && random.nextBoolean())) {
                    Arrays.setAll(other, i -> other[i] + offset);
                }
            }
        }
        if (twists.contains(Twist.DEPENDENT)) {
            Arrays.setAll(c.a[2], i -> c.a[0][i] + (alike ? 0 : c.a[1][i]));
        }
        double width = twists.contains(Twist.TAILS) ? power(-2, -1) : 0;
        for (int j = 0; j < c.m && width > 0; j++) {
            double channel = -0.35 + 1.7 * (j + 0.5) / c.m;
            Arrays.setAll(c.a[j], i -> Math.exp(-Math.pow((channel - i / (c.n - 1.0)) / width, 2) / 2));
        }
        if (twists.contains(Twist.NEAR_ZERO)) {
            nearZero = random.nextInt(c.m);
            soft = random.nextBoolean();
            double factor = Math.scalb(1.0, -random.nextInt(33, soft ? 1000 : 330));
            Arrays.setAll(c.a[nearZero], i -> c.a[nearZero][i] * factor);
        }
    }

    private void drawDomain(Kind kind) {
        c.total = Case.sum(x).doubleValue();
        if (kind == Kind.AT_MOST || (kind != Kind.ENTROPY && random.nextInt(4) == 0)) {
            c.sum = Case.Sum.AT_MOST;
            c.total *= random.nextBoolean() ? 1.01 : power(0, 9);
        }
        if (kind == Kind.FREE_TOTAL || kind == Kind.SOFT_FREE) {
            c.sum = Case.Sum.FREE;
            c.total = Arrays.stream(c.logPrior).map(Math::exp).sum();
            c.constant = 1;
        }
        c.objective = kind == Kind.CHI_SQUARE
                ? Case.Objective.CHI_SQUARE
                : kind == Kind.CUSTOM ? Case.Objective.CUBIC : c.objective;
        if (kind == Kind.CUSTOM) {
            double typical = Math.log(Arrays.stream(x).max().orElseThrow());
            Arrays.setAll(c.logPrior, i -> typical + random.nextDouble(-1, 1));
        }
        boolean bounded =
                kind == Kind.BOUNDED || ((kind == Kind.CHI_SQUARE || kind == Kind.CUSTOM) && random.nextBoolean());
        for (int i = 0; i < c.n && bounded; i++) {
            double room = twists.contains(Twist.BOUNDARY) && random.nextBoolean() ? 0 : power(-2, 0);
            c.minX[i] = random.nextBoolean() ? 0 : x[i] * (1 - room);
            c.maxX[i] = random.nextBoolean() ? Case.INF : x[i] * (1 + room);
        }
    }

    /** Returns how much a row varies under x, which gives its targets their scale. */
    private double spread(int j) {
        double sum = Arrays.stream(x).sum();
        double mean = c.sum == Case.Sum.FIXED ? c.row(j, x) / sum : 0;
        double spread = IntStream.range(0, c.n)
                .mapToDouble(i -> Math.abs(c.a[j][i] - mean) * x[i])
                .sum();
        return Math.max(spread > 0 ? spread : sum, 1e-13 * Math.abs(c.row(j, x)));
    }

    private void drawTargets(boolean alwaysMixed) {
        double[] b = IntStream.range(0, c.m).mapToDouble(j -> c.row(j, x)).toArray();
        c.feasible = !twists.contains(Twist.INFEASIBLE);
        if (!c.feasible) {
            pushOutOfReach(b);
        }
        boolean plain = twists.contains(Twist.ROUNDED) || twists.contains(Twist.TAILS) || nearZero >= 0;
        boolean mixed = c.feasible && !plain && (alwaysMixed || twists.contains(Twist.STIFF) || random.nextBoolean());
        for (int j = 0; j < c.m; j++) {
            double room = spread(j) * (wild ? power(-6, 0) : power(-2, 0));
            int kind = mixed ? random.nextInt(j + 1 < c.m && !alwaysMixed ? 7 : 5) : 0;
            c.lower[j] = kind == 0 || kind == 4 ? b[j] : kind <= 2 ? b[j] - room : -Case.INF;
            c.upper[j] = kind == 0 || kind == 4 ? b[j] : kind == 1 || kind == 3 ? b[j] + room : Case.INF;
            if (kind == 4) {
                double sum = Arrays.stream(x).sum();
                c.weights[j] = sum
                        / Math.pow(Math.max(spread(j), sum / 100), 2)
                        * (twists.contains(Twist.STIFF) ? power(3, wild ? 10 : 6) : power(-2, 2));
                c.lower[j] += room * random.nextGaussian();
                c.upper[j] = c.lower[j];
            } else if (kind > 4) {
                room = Math.max(spread(j), spread(j + 1)) * (wild ? power(-6, 0) : power(-2, 0));
                double[] origin = {b[j] - (kind == 5 ? room / 2 : room), b[j + 1]};
                c.regions.add(new Case.Region(new int[] {j, ++j}, origin, kind == 5 ? room : Double.NaN));
                c.lower[j] = -Case.INF;
                c.upper[j] = Case.INF;
            }
        }
    }

    /** Makes the targets what people type: rounded, or measured with noise. */
    private void spoilTargets() {
        if (twists.contains(Twist.ROUNDED)) {
            c.round(random.nextInt(2, 13));
        }
        double sum = Arrays.stream(x).sum();
        for (int j = 0; j < c.m; j++) {
            if (twists.contains(Twist.TAILS) || (j == nearZero && soft)) {
                c.weights[j] = 1e4 / sum;
                c.lower[j] += 0.01 * sum * random.nextGaussian();
                c.upper[j] = c.lower[j];
            }
        }
    }

    /** Moves b along a random y until ⟨y,b⟩ just exceeds what any x with the total can reach. */
    private void pushOutOfReach(double[] b) {
        double[] y = random.doubles(c.m, -1, 1).toArray();
        double reach = IntStream.range(0, c.n)
                .filter(i -> c.logPrior[i] > -Case.INF)
                .mapToDouble(i -> Case.dot(c.column(i), y).doubleValue())
                .max()
                .orElseThrow();
        reach = c.total * (c.sum == Case.Sum.FIXED ? reach : Math.max(0, reach));
        double push = (reach
                        + power(-6, -2) * (c.total + Math.abs(reach))
                        - Case.dot(y, b).doubleValue())
                / Case.dot(y, y).doubleValue();
        Arrays.setAll(b, j -> b[j] + push * y[j]);
    }

    static Case.Solved solve(Case c, Kind kind) {
        Solution solution = Elpis.solve(problem(c, kind), c.options());
        return new Case.Solved(solution, solution.x());
    }

    static Problem problem(Case c, Kind kind) {
        Targets.Builder targets = Targets.builder(c.m);
        for (int j = 0; j < c.m; j++) {
            if (c.weights[j] > 0) {
                targets.softBetween(j, c.lower[j], c.upper[j], c.weights[j]);
            } else if (c.lower[j] > -Case.INF || c.upper[j] < Case.INF) {
                targets.between(j, c.lower[j], c.upper[j]);
            }
        }
        c.regions.forEach(region -> {
            if (Double.isNaN(region.radius())) {
                targets.cone(region.rows(), region.origin());
            } else {
                targets.ball(region.rows(), region.origin(), region.radius());
            }
        });
        Problem.Builder builder = Problem.builder(kind == Kind.OPERATOR ? new PlainOperator(c.a) : Matrix.fromRows(c.a))
                .targets(targets.build());
        builder = c.sum == Case.Sum.FIXED || c.sum == Case.Sum.IMPLIED
                ? builder.total(c.total)
                : builder.totalAtMost(c.total);
        builder = c.sum == Case.Sum.FREE ? builder.freeTotal() : builder;
        builder = kind == Kind.CUSTOM ? builder.objective(new Cubic(c.logPrior)) : builder.logPrior(c.logPrior);
        builder = kind == Kind.CHI_SQUARE ? builder.chiSquare() : builder;
        builder = kind == Kind.BOUNDED || c.objective != Case.Objective.ENTROPY
                ? builder.bounds(c.minX, c.maxX)
                : builder;
        return builder.build();
    }

    private record Cubic(double[] logScale) implements SeparableObjective {
        @Override
        public double value(int column, double x) {
            double t = x / Math.exp(logScale[column]);
            return x * t * (0.5 + t / 3);
        }

        @Override
        public double inverseDerivative(int column, double slope) {
            return Math.exp(logScale[column]) * 2 * slope / (1 + Math.sqrt(1 + 4 * Math.abs(slope)));
        }

        @Override
        public double secondDerivative(int column, double x) {
            return (1 + 2 * x / Math.exp(logScale[column])) / Math.exp(logScale[column]);
        }
    }
}
