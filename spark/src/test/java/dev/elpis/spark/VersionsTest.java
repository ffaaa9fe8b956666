package dev.elpis.spark;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;

class VersionsTest {
    @Test
    void anOldSparkIsRefusedWithBothVersions() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Versions.check("3.5.1"))
                .withMessage("Elpis needs Spark 4.0 or later, and this is Spark 3.5.1");
        Versions.check("4.0.0");
        Versions.check("10.1.0");
    }
}
