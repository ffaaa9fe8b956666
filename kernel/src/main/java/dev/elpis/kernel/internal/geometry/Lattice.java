package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Sums of exp(−α|x − y|²) over a cloud in up to three dimensions, in linear time. That Gaussian is the convolution of three: each point is spread
 * over a window of cells, the cells are blurred, and each sum is gathered from a window. All terms are positive, so every pair has the same relative
 * error. Not thread-safe.
 *
 * <p>The points are sorted into pencils, which are thin boxes along the first axis. A pencil's cells are copied side by side, so that each plane of a
 * window is one long loop, which four points share.
 */
final class Lattice {
    private static final int GATHER_RUN = 2048;

    /** A worker's pencil by plane; and for four points, the weights along each axis, their products over a plane, the first plane, and a number. */
    private record Scratch(double[][] pencil, double[][] weights, double[][] planes, int[] starts, double[] four) {}

    private final Loops loops = Simd.get();
    private final LatticeShape shape;
    private final Workers team;
    private final int axes;
    private final int[] sides;
    private final int[] spans;
    private final int plane;
    private final int pencilsAcross;
    private final int pencils;
    private final Cloud[] clouds;
    private final AxisBlur blur;
    private final double[] cells;
    private final Scratch[] scratch;
    private final double decay;

    /** The logarithm of what the three steps multiply each weight by. */
    private final double logGain;

    private final Workers.Job spreadSlab = this::spreadSlab;
    private final Workers.Job gatherRun = this::gatherRun;
    private Cloud active;

    /** Each cloud has an array for each coordinate, and those lie between 0 and the extents of the shape. */
    Lattice(LatticeShape shape, double[][] from, double[][] to, Workers team) {
        this.shape = shape;
        this.team = team;
        axes = from.length;
        sides = shape.sides();
        spans = IntStream.range(0, 3).map(shape::span).toArray();
        plane = spans[1] * spans[2];
        pencilsAcross = (sides[2] - spans[2]) / shape.box() + 1;
        pencils = pencilsAcross * ((sides[1] - spans[1]) / shape.box() + 1);
        clouds = new Cloud[] {new Cloud(from), new Cloud(to)};
        active = clouds[0];
        cells = new double[(int) shape.cells()];
        scratch = Stream.generate(() -> new Scratch(
                        new double[sides[0]][padded(plane)],
                        new double[4][padded(Arrays.stream(spans).sum())],
                        new double[4][padded(plane)],
                        new int[4],
                        new double[4]))
                .limit(team.active())
                .toArray(Scratch[]::new);
        double perCell = shape.alpha() * shape.spacing() * shape.spacing();
        double middle = 1 - 2 * shape.ratio() * shape.ratio();
        decay = perCell / (shape.ratio() * shape.ratio());
        logGain = axes * Log.of(Math.PI / decay * Math.sqrt(middle));
        blur = new AxisBlur(Arrays.copyOf(sides, axes), team);
        IntStream.range(0, axes).forEach(axis -> blur.use(axis, perCell / middle));
    }

    private int padded(int n) {
        return (n + loops.lanes() - 1) / loops.lanes() * loops.lanes();
    }

    /** The points in the order of their pencils, and within those of the first plane of their windows. */
    private final class Cloud {
        final int[] order;
        final double[][] places;
        final double[] values;

        /** The first point of each pencil and plane. */
        final int[] starts = new int[pencils * sides[0] + 1];

        /** The first plane of each worker's slab. */
        final int[] slabs = new int[team.active() + 1];

        Cloud(double[][] points) {
            int count = points[0].length;
            double[][] scaled = Arrays.stream(points)
                    .map(axis ->
                            Arrays.stream(axis).map(x -> x / shape.spacing()).toArray())
                    .toArray(double[][]::new);
            int[] keys = IntStream.range(0, count)
                    .map(k -> pencil(scaled, k) * sides[0] + first(scaled, 0, k))
                    .toArray();
            int[] byPlane = new int[sides[0]];
            for (int key : keys) {
                starts[key + 1]++;
                byPlane[key % sides[0] + spans[0] / 2]++;
            }
            for (int key = 1; key < starts.length; key++) {
                starts[key] += starts[key - 1];
            }
            int[] next = starts.clone();
            order = new int[count];
            for (int k = 0; k < count; k++) {
                order[next[keys[k]]++] = k;
            }
            places = Arrays.stream(scaled)
                    .map(axis -> Arrays.stream(order).mapToDouble(k -> axis[k]).toArray())
                    .toArray(double[][]::new);
            values = new double[count];
            for (int slab = 1, at = 0, passed = 0; slab < slabs.length; slab++) {
                while (at < sides[0] && passed <= (long) count * slab / team.active()) {
                    passed += byPlane[at++];
                }
                slabs[slab] = at;
            }
        }
    }

    /** Returns the first cell of a point's window. The point itself lies half a window beyond its place. */
    private int first(double[][] places, int axis, int point) {
        int cell = axis < axes ? (int) Math.ceil(places[axis][point]) : 0;
        return axis == 0 ? cell : cell / shape.box() * shape.box();
    }

    private int pencil(double[][] places, int point) {
        return (first(places, 1, point) * pencilsAcross + first(places, 2, point)) / shape.box();
    }

    /**
     * Sets outᵢ to ln Σⱼ exp(fⱼ − α|xᵢ − yⱼ|²), or the same with the clouds exchanged.
     *
     * @return false if a sum whose margin is positive is too small beside the largest f for doubles
     */
    boolean logSums(double[] f, boolean transposed, double[] margins, double[] out) {
        active = clouds[transposed ? 0 : 1];
        for (int k = 0; k < f.length; k++) {
            active.values[k] = f[active.order[k]];
        }
        double shift = AxisBlur.exponentiate(active.values, active.values);
        team.run(spreadSlab, team.active());
        blur.apply(cells);
        active = clouds[transposed ? 1 : 0];
        team.run(gatherRun, (out.length + GATHER_RUN - 1) / GATHER_RUN);
        for (int k = 0; k < out.length; k++) {
            out[active.order[k]] = active.values[k];
        }
        return AxisBlur.takeLogarithms(out, shift - logGain, margins);
    }

    /** A cell gets its terms in the same order whichever slab it is in, so the bits do not depend on the threads. */
    private void spreadSlab(int slab, int worker) {
        Scratch own = scratch[worker];
        int low = active.slabs[slab];
        int high = active.slabs[slab + 1];
        Arrays.fill(cells, low * sides[1] * sides[2], high * sides[1] * sides[2], 0);
        for (int pencil = 0; pencil < pencils && low < high; pencil++) {
            int from = active.starts[pencil * sides[0] + Math.max(0, low - spans[0] + 1)];
            int to = active.starts[pencil * sides[0] + high];
            if (from < to) {
                int begin = Math.max(low, first(active.places, 0, from));
                int end = Math.min(high, first(active.places, 0, to - 1) + spans[0]);
                for (int at = begin; at < end; at++) {
                    Arrays.fill(own.pencil[at], 0);
                }
                for (int point = from; point < to; point += 4) {
                    spread(point, Math.min(4, to - point), begin, end, own);
                }
                exchange(from, begin, end, own.pencil, true);
            }
        }
    }

    private void spread(int point, int count, int begin, int end, Scratch own) {
        double[][] planes = own.planes;
        int stop = Math.min(end, weigh(point, count, own));
        for (int at = Math.max(begin, own.starts[0]); at < stop; at++) {
            for (int k = 0; k < 4; k++) {
                own.four[k] = k < count ? active.values[point + k] * weight(k, at, own) : 0;
            }
            loops.tiles()
                    .addFour(
                            planes[0],
                            planes[1],
                            planes[2],
                            planes[3],
                            0,
                            0,
                            planes[0].length,
                            own.four,
                            own.pencil[at]);
        }
    }

    private void gatherRun(int run, int worker) {
        Scratch own = scratch[worker];
        int last = (int) Math.min(active.values.length, (run + 1L) * GATHER_RUN);
        for (int point = run * GATHER_RUN; point < last; ) {
            int to = Math.min(last, active.starts[(pencil(active.places, point) + 1) * sides[0]]);
            exchange(
                    point,
                    first(active.places, 0, point),
                    first(active.places, 0, to - 1) + spans[0],
                    own.pencil,
                    false);
            for (; point < to; point = Math.min(to, point + 4)) {
                gather(point, Math.min(4, to - point), own);
            }
        }
    }

    private void gather(int point, int count, Scratch own) {
        double[][] planes = own.planes;
        int stop = weigh(point, count, own);
        Arrays.fill(own.four, 0);
        for (int at = own.starts[0]; at < stop; at++) {
            double[] dots = loops.tiles()
                    .dotFour(planes[0], planes[1], planes[2], planes[3], 0, 0, planes[0].length, own.pencil[at]);
            for (int k = 0; k < count; k++) {
                own.four[k] += dots[k] * weight(k, at, own);
            }
        }
        System.arraycopy(own.four, 0, active.values, point, count);
    }

    private double weight(int k, int at, Scratch own) {
        int place = at - own.starts[k];
        return place >= 0 && place < spans[0] ? own.weights[k][place] : 0;
    }

    /** Finds the weights of up to four points, and returns the plane after the last of their windows. */
    private int weigh(int point, int count, Scratch own) {
        for (int k = 0; k < count; k++) {
            own.starts[k] = first(active.places, 0, point + k);
            weigh(point + k, own.weights[k], own.planes[k]);
        }
        return own.starts[count - 1] + spans[0];
    }

    private void weigh(int point, double[] weights, double[] products) {
        for (int axis = 0, at = 0; axis < 3; axis++) {
            double offset = axis < axes
                    ? first(active.places, axis, point) - active.places[axis][point] - 0.5 * shape.windows()[axis]
                    : 0;
            for (int k = 0; k < spans[axis]; k++, offset++) {
                weights[at++] = -decay * offset * offset;
            }
        }
        Arrays.fill(weights, spans[0] + spans[1] + spans[2], weights.length, 0);
        loops.exp(weights, 0, weights.length, 0);
        if (axes < 3) {
            System.arraycopy(weights, spans[0], products, 0, plane);
        }
        for (int row = 0; row < spans[1] && axes == 3; row++) {
            loops.affine(weights, spans[0] + spans[1], spans[2], 0, weights[spans[0] + row], products, row * spans[2]);
        }
    }

    /** Adds some planes of a point's pencil to the cells, or copies them from there. */
    private void exchange(int point, int begin, int end, double[][] pencil, boolean adding) {
        int corner = first(active.places, 1, point) * sides[2] + first(active.places, 2, point);
        int length = axes == 3 ? spans[2] : plane;
        for (int at = begin; at < end; at++) {
            for (int row = 0; row < plane / length; row++) {
                int cell = (at * sides[1] + row) * sides[2] + corner;
                if (adding) {
                    loops.axpy(1, pencil[at], row * length, cells, cell, length);
                } else {
                    System.arraycopy(cells, cell, pencil[at], row * length, length);
                }
            }
        }
    }
}
