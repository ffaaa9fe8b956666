package dev.elpis.solvers.internal.model.columns;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BoundsTest {
    @Test
    void aPriorOfZeroPinsBothBounds() {
        Bounds pinned = new Bounds(new double[] {-1, -2}, new double[] {3, 4}).pinned(column -> column == 1);
        assertThat(pinned.lower()).containsExactly(-1, 0);
        assertThat(pinned.upper()).containsExactly(3, 0);
    }
}
