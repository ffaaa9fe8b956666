package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/** One worker's triangle, in which it assembles and factors one front after another. */
final class FrontScratch {
    /** With fewer vectors in a front, sharing their assembly costs more than it saves. */
    private static final int MIN_SHARED_TERMS = 256;

    /** Every band reads each vector, which is most of the work on a shorter one. */
    private static final long MIN_SHARED_LENGTH = 8;

    private final TermList terms;
    private final double[] weights;
    private final double[] scaling;
    private final double[][] rows;
    private final Cholesky cholesky;
    /** The scaling of the current front's rows, by their places. */
    private final double[] scales;
    /** For each band of rows, one vector's scaled entries. */
    private final double[][] scaled;

    private final Workers.Job addBand = (band, worker) -> addTerms(band);
    private int firstTerm;
    private int endTerm;
    private int bands;

    /** The weights, by the places of their vectors, and the scaling are read anew for each front. */
    FrontScratch(int height, int maxBands, TermList terms, double[] weights, double[] scaling, Runnable checkStop) {
        this.terms = terms;
        this.weights = weights;
        this.scaling = scaling;
        Triangle triangle = new Triangle(height, checkStop);
        rows = triangle.rows();
        cholesky = new Cholesky(triangle);
        scales = new double[height];
        scaled = new double[maxBands][height];
    }

    void factor(Front front, Workers team, BooleanSupplier stopped) {
        int place = front.boundaryPlace();
        for (int i = 0; i < front.height(); i++) {
            Arrays.fill(rows[i], 0, front.tiled ? rows[i].length : i + 1, 0);
        }
        for (int p = 0; p < front.pivots; p++) {
            scales[p] = scaling[front.first + p];
            rows[p][p] = 1;
        }
        for (int b = 0; b < front.boundary.length; b++) {
            scales[place + b] = scaling[front.boundary[b]];
        }
        firstTerm = front.firstTerm;
        endTerm = firstTerm + front.termCount;
        int entries = terms.starts[endTerm] - terms.starts[firstTerm];
        boolean shared = front.termCount >= MIN_SHARED_TERMS && entries >= MIN_SHARED_LENGTH * front.termCount;
        bands = shared ? Integer.highestOneBit(Math.min(team.active(), scaled.length)) : 1;
        team.run(bands, addBand);
        for (int c = 0; c < front.children.size(); c++) {
            if (front.children.get(c).addressee == null) {
                addUpdate(front.children.get(c));
            }
        }
        for (int i = 0, at = 0; at < front.inbox.length; at += ++i) {
            Simd.get().axpy(1, front.inbox, at, rows[i], 0, i + 1);
        }
        Arrays.fill(front.inbox, 0);
        if (front.tiled) {
            cholesky.eliminate(place, front.height(), team, stopped);
        } else {
            cholesky.eliminatePlainly(0, place, front.height());
        }
        save(front);
    }

    /** Each entry gets its terms in the same order however the rows are dealt out. */
    private void addTerms(int band) {
        int[] starts = terms.starts;
        for (int term = firstTerm; term < endTerm; term++) {
            if (weights[term] != 0) {
                addTerm(weights[term], starts[term], starts[term + 1] - starts[term], band);
            }
        }
    }

    /** C2 does not count loops of this form; its pre- and post-loops would outweigh a short vector. */
    private void addTerm(double weight, int from, int length, int band) {
        int[] places = terms.nodes;
        double[] a = scaled[band];
        for (int p = 0; length - p > 0; p++) {
            int place = places[from + p];
            a[p] = terms.values[from + p] * scales[place];
            if ((place & bands - 1) == band) {
                double[] row = rows[place];
                double multiple = weight * a[p];
                for (int q = 0; p - q > 0; q++) {
                    row[places[from + q]] += multiple * a[q];
                }
            }
        }
    }

    private void addUpdate(Front child) {
        int[] places = child.inParent;
        double[] update = child.stack;
        int at = child.offset;
        for (int i = 0; i < places.length; at += ++i) {
            double[] row = rows[places[i]];
            for (int j = 0; j <= i; j++) {
                row[places[j]] += update[at + j];
            }
        }
    }

    private void save(Front front) {
        int place = front.boundaryPlace();
        int at = 0;
        for (int p = 0; p < front.pivots; at += ++p) {
            System.arraycopy(rows[p], 0, front.factor, at, p);
            front.factor[at + p] = cholesky.inversePivots()[p];
        }
        int top = front.offset;
        for (int b = 0; b < front.boundary.length; top += ++b, at += front.pivots) {
            System.arraycopy(rows[place + b], 0, front.factor, at, front.pivots);
            if (front.addressee == null) {
                System.arraycopy(rows[place + b], place, front.stack, top, b + 1);
            } else {
                send(rows[place + b], place, front.inParent, b, front.addressee.inbox);
            }
        }
    }

    private static void send(double[] row, int from, int[] places, int last, double[] inbox) {
        int at = (int) (places[last] * (places[last] + 1L) / 2);
        for (int j = 0; j <= last; j++) {
            inbox[at + places[j]] += row[from + j];
        }
    }
}
