package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.layout.Block;

/** The weights w of A diag(w) Aᵀ, which are recomputed block by block. */
interface BlockWeights {
    /** Fills {@code scratch.w()} for a block. */
    void fill(Block block, Sweep.Scratch scratch);
}
