package dev.elpis.kernel.internal.simd;

/** The vector loops. Each is compiled, and taken into use, on its own. */
enum Loop {
    MAX,
    EXP,
    SUM_EXP,
    LOG,
    AFFINE,
    MULTIPLY,
    MIN_MAGNITUDE,
    LOGITS,
    SUM,
    AXPY,
    SHIFT_FINITE,
    MIN_MAX,
    DOT,
    DOT_SQUARES,
    DOT_DISTANCES,
    NESTEROV,
    CLIP,
    DOT_FOUR,
    ADD_FOUR,
    MOMENTS,
    SCALE_LINES,
    NARROW_TILES,
    OUTER,
    SUBSTITUTE,
    NARROW,
    FLOAT_WEIGHTS,
    FLOAT_ROWS,
    FLOAT_OUTER,
    SQUARED_LOGITS,
    CONVOLVE,
    MEMBERS,
    BLOCK_ROWS,
    NARROW_BLOCK_ROWS,
    BLOCK_NESTEROV,
    BLOCK_AFFINE,
    RAISE,
    GATHER_SLICES,
    SCATTER_SLICES,
    SQUARE_SLICES,
    DIAGONALS,
    RUNS;

    /**
     * The length that {@link #exercise} uses. It is short, so that C2 compiles the method for its calls, and not also
     * for one long loop.
     */
    static final int LENGTH = 96;

    static final int ROWS = 12;

    /** The loops that take nearly all the time of a plan on a table of costs. */
    static final long OF_PLANS = MIN_MAX.bit | LOGITS.bit | EXP.bit | AXPY.bit | NARROW.bit | FLOAT_ROWS.bit;

    @SuppressWarnings("EnumOrdinal")
    final long bit = 1L << ordinal();

    /**
     * Returns a call of the loop, whose operands stay finite however often it is repeated. Each is a method of its own:
     * C2 would give up on one that inlined them all, and box its vectors.
     */
    Runnable exercise(double[] a, double[] out, float[] floats, double[][] tile, int[] rows) {
        int n = LENGTH;
        int[] starts = {0, 4, 6, 10, ROWS};
        return switch (this) {
            case MAX -> () -> VectorLoops.max(a, 0, n, out);
            case EXP -> () -> VectorExp.exp(a, 0, n, 0, out, 0, out);
            case SUM_EXP -> () -> VectorExp.sumAndLookAhead(a, 0, n, 0, 0, out);
            case LOG -> () -> VectorLog.log(a, n, out);
            case AFFINE -> () -> VectorLoops.affine(a, 0, n, 0, 1, out, 0);
            case MULTIPLY -> () -> VectorLoops.multiply(a, 0, a, 0, n, out);
            case MIN_MAGNITUDE -> () -> VectorLoops.minMagnitude(a, 0, n, out);
            case LOGITS -> () -> VectorLoops.addScaledMax(a, -1, a, n, out);
            case SUM -> () -> VectorLoops.sum(a, 0, n, out);
            case AXPY -> () -> VectorLoops.axpy(1, a, 0, out, 0, n);
            case SHIFT_FINITE -> () -> VectorLoops.shiftFinite(a, n, 0, out);
            case MIN_MAX -> () -> VectorLoops.minMaxSum(a, 0, n, out);
            case DOT -> () -> VectorLoops.dot(a, 0, a, 0, n, out);
            case DOT_SQUARES -> () -> VectorLoops.dotSquares(a, 0, a, n, out);
            case DOT_DISTANCES -> () -> VectorLoops.dotDistances(a, 0, 0, a, n, out);
            case NESTEROV -> () -> VectorLoops.nesterov(out, a, a, 0, 0, 0, 0, n);
            case CLIP -> () -> VectorLoops.clip(out, out, a, a, 0, n);
            case DOT_FOUR -> () -> VectorTiles.dotFour(a, a, a, a, 0, 0, n, a, out);
            case ADD_FOUR -> () -> VectorTiles.addFour(a, a, a, a, 0, 0, n, a, out);
            case MOMENTS -> () -> VectorTiles.moments(a, rows, 0, 0, a, n, out);
            case SCALE_LINES -> () -> VectorTiles.scaleLines(a, 0, a, 0, 0, a, 4, a, n / 4, out, out, out);
            case FLOAT_WEIGHTS ->
                () -> {
                    VectorFloatLoops.logits(floats, 0, floats, n, floats);
                    VectorFloatLoops.weights(floats, n, 200, floats, 0);
                };
            case NARROW_TILES ->
                () -> {
                    VectorNarrowTiles.gatherFour(floats, rows, 0, n, a, out);
                    VectorNarrowTiles.scatterFour(floats, rows, 0, n, a, out);
                    VectorNarrowTiles.widen(floats, 0, n, out, 0);
                };
            case OUTER -> () -> VectorOuter.add(1, a, 0, a, 0, 2 * tile.length, tile, 0, 0);
            case SUBSTITUTE -> () -> VectorTiles.substitute(out, 0, tile.length - 1, a, 0, 1);
            case NARROW -> () -> VectorFloatLoops.narrow(a, n, 1, 1, floats, 0);
            case FLOAT_ROWS ->
                () -> {
                    VectorFloatLoops.dotRows(floats, n, n, floats, floats);
                    VectorFloatLoops.addRows(floats, n, n, floats, floats);
                };
            case SQUARED_LOGITS -> () -> VectorPairLoops.squaredLogits(a, 1, a, a, a, a, 0, n, out);
            case CONVOLVE -> () -> VectorPairLoops.convolve(a, n, a, 0, out);
            case MEMBERS -> () -> VectorBlocks.balance(a, 8, 8, tile[0], a, 0.5, tile[1]);
            case FLOAT_OUTER -> () -> VectorFloatLoops.addOuter(floats, 0, floats, 0, 2 * tile.length, floats, 0, 0);
            case BLOCK_ROWS ->
                () -> {
                    VectorBlocks.gather(rows, a, 0, rows.length, a, 16, 0, out, 0);
                    VectorBlocks.scatter(rows, a, 0, rows.length, a, 0, 16, 0, out);
                };
            case NARROW_BLOCK_ROWS ->
                () -> {
                    VectorBlocks.gatherOne(rows, a, 0, rows.length, a, 16, 0, out, 0);
                    VectorBlocks.scatterOne(rows, a, 0, rows.length, a, 0, 16, 0, out);
                };
            case BLOCK_NESTEROV -> () -> VectorBlocks.nesterov(out, a, a, a, a, a, 0, n);
            case BLOCK_AFFINE -> () -> VectorBlocks.affine(a, 0, n, a, a, out, 0);
            case RAISE -> () -> VectorBlocks.raise(a, 0, n, out);
            case GATHER_SLICES -> () -> VectorSlices.gather(starts, rows, a, a, a, out);
            case SCATTER_SLICES -> () -> VectorSlices.sumRows(starts, 0, 4, rows, a, a, out);
            case SQUARE_SLICES -> () -> VectorSlices.sumSquaredRows(starts, 0, 4, rows, a, a, out);
            case RUNS ->
                () -> {
                    VectorRuns.gather(starts, 0, 4, rows, rows, a, a, out);
                    VectorRuns.scatter(starts, 0, 4, 2, rows, rows, a, a, out);
                };
            case DIAGONALS -> () -> VectorSlices.scatterDiagonals(starts, rows, a, 0, a, out);
        };
    }
}
