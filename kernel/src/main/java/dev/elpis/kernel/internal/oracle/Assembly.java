package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.layout.Block;
import dev.elpis.kernel.internal.layout.CodedHessian;
import dev.elpis.kernel.internal.layout.HessianBand;
import dev.elpis.kernel.internal.layout.OuterBatch;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Forms A diag(w) Aᵀ. A small triangle is summed from a private copy for each run of shards. If there are fewer copies
 * than workers, each copy's rows are dealt out to bands too. Blocks then come in waves: all workers unpack, and then
 * all add. Every entry gets its terms in the order of the columns, so the bits do not depend on the number of bands.
 */
final class Assembly {
    /** Private triangles are worth having while all of them together stay in cache. */
    private static final int COPY_ENTRIES = 1 << 17;

    /** Larger ones pay too, if filling them is this much work for each entry. */
    private static final double WORK_PER_COPY_ENTRY = 50;

    private static final int MAX_COPY_ENTRIES = 1 << 22;

    /** About a twentieth of a second. */
    private static final double LONG_WORK = 5e7;

    /** A block of the current wave. Its batch is empty if the block adds its own terms. */
    private static final class Slot {
        final OuterBatch batch = new OuterBatch();
        double[] weights = {};
        boolean batched;
    }

    private final Sweep sweep;
    private final BlockWeights weights;
    private final Workers.Job addCopy = this::addCopy;
    private final Workers.Job fillSlot = this::fillSlot;
    private final Workers.Job addBand = this::addBand;
    private final Workers.Job mergeStrip = (strip, worker) -> mergeStrip(strip);
    private final HessianBand[] bands;
    private Triangle[] copies = {};
    private CodedHessian[] coded = {};
    private Slot[] slots = {};
    private int[] positions = {};
    private int bandsPerCopy;
    private int wave;

    Assembly(Sweep sweep, BlockWeights weights) {
        this.sweep = sweep;
        this.weights = weights;
        bands = Stream.generate(HessianBand::new).limit(sweep.workers()).toArray(HessianBand[]::new);
    }

    void assemble(int[] rowPositions, Triangle out) {
        if (copies.length == 0 || copies[0] != out) {
            prepare(out);
        }
        positions = rowPositions;
        sweep.entries();
        if (slots.length == 0) {
            sweep.team.run(copies.length, addCopy);
        } else {
            addInWaves();
        }
        if (copies.length > 1) {
            sweep.team.run(Triangle.wholeTiles(out.size()) / Loops.TILE, mergeStrip);
        }
    }

    private void prepare(Triangle out) {
        double entries = Math.max(1, (double) out.size() * out.size());
        double budget =
                Math.max(COPY_ENTRIES, Math.min(MAX_COPY_ENTRIES, sweep.layout.outerCost() / WORK_PER_COPY_ENTRY));
        int count = (int) Math.max(1, Math.min(budget / entries, Math.min(Workers.MANY_TASKS, sweep.shards)));
        copies = new Triangle[Integer.highestOneBit(count)];
        Arrays.setAll(copies, copy -> copy == 0 ? out : new Triangle(out.size()));
        coded = IntStream.range(0, copies.length > 1 ? sweep.workers() : 0)
                .boxed()
                .flatMap(worker -> sweep.layout.newCodedHessian().stream())
                .toArray(CodedHessian[]::new);
        bandsPerCopy = coded.length > 0 ? 1 : (sweep.workers() + copies.length - 1) / copies.length;
        slots = Stream.generate(Slot::new)
                .limit(bandsPerCopy == 1 ? 0 : 2L * bandsPerCopy * copies.length)
                .toArray(Slot[]::new);
    }

    private void addCopy(int copy, int worker) {
        copies[copy].clear();
        bands[worker].aim(positions, copies[copy].rows(), 0, 1);
        Sweep.Scratch scratch = sweep.scratch(worker);
        for (int b = sweep.firstBlock(copy, copies.length);
                b < sweep.firstBlock(copy + 1, copies.length) && !isStopped();
                b++) {
            Block block = sweep.layout.block(b);
            weights.fill(block, scratch);
            if (coded.length > 0) {
                coded[worker].add(block, scratch.w(), sweep.entries()[worker]);
            } else {
                block.addOuter(scratch.w(), bands[worker], sweep.entries()[worker]);
            }
        }
        if (coded.length > 0) {
            coded[worker].addTo(positions, copies[copy].rows());
        }
    }

    private void addInWaves() {
        int longest = 0;
        for (int copy = 0; copy < copies.length; copy++) {
            copies[copy].clear();
            longest = Math.max(
                    longest, sweep.firstBlock(copy + 1, copies.length) - sweep.firstBlock(copy, copies.length));
        }
        for (wave = 0; wave * slotsPerCopy() < longest && !isStopped(); wave++) {
            sweep.team.run(slots.length, fillSlot);
            sweep.team.run(copies.length * bandsPerCopy, addBand);
        }
    }

    /** A stopped solve takes no further step, so a Hessian that takes long is left unfinished. */
    private boolean isStopped() {
        return sweep.layout.outerCost() > LONG_WORK && sweep.resources.stopped().getAsBoolean();
    }

    private int slotsPerCopy() {
        return slots.length / copies.length;
    }

    /** Returns the block that a slot holds in this wave, or null if its copy has run out of blocks. */
    private @Nullable Block blockOf(int slot) {
        int copy = slot / slotsPerCopy();
        int b = sweep.firstBlock(copy, copies.length) + wave * slotsPerCopy() + slot % slotsPerCopy();
        return b < sweep.firstBlock(copy + 1, copies.length) ? sweep.layout.block(b) : null;
    }

    private void fillSlot(int index, int worker) {
        Block block = blockOf(index);
        if (block == null) {
            return;
        }
        Slot slot = slots[index];
        double[] w = sweep.scratch(worker).w();
        weights.fill(block, sweep.scratch(worker));
        slot.batch.clear();
        slot.batched = block.batchOuter(w, positions, slot.batch, sweep.entries()[worker]);
        if (slot.batched) {
            slot.batch.sort(bandsPerCopy);
        } else {
            slot.weights = slot.weights.length == 0 ? new double[w.length] : slot.weights;
            Vectors.copy(w, slot.weights);
        }
    }

    private void addBand(int task, int worker) {
        int copy = task / bandsPerCopy;
        bands[worker].aim(positions, copies[copy].rows(), task % bandsPerCopy, bandsPerCopy);
        for (int index = copy * slotsPerCopy(); index < (copy + 1) * slotsPerCopy(); index++) {
            Block block = blockOf(index);
            if (block != null && slots[index].batched) {
                slots[index].batch.addTo(copies[copy].rows(), task % bandsPerCopy);
            } else if (block != null) {
                block.addOuter(slots[index].weights, bands[worker], sweep.entries()[worker]);
            }
        }
    }

    private void mergeStrip(int strip) {
        for (int row = strip * Loops.TILE; row < (strip + 1) * Loops.TILE; row++) {
            for (int copy = 1; copy < copies.length; copy++) {
                Vectors.add(1, copies[copy].rows()[row], copies[0].rows()[row]);
            }
        }
    }
}
