package dev.elpis.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.elpis.io.internal.table.NumberText;
import java.math.BigDecimal;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.NumericChars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NumberTextTest {
    @Property(tries = 5000, seed = "1")
    void everyDecimalIsRoundedOnce(
            @ForAll @NumericChars @StringLength(min = 1, max = 22) String digits,
            @ForAll @IntRange(max = 22) int place,
            @ForAll boolean comma) {
        int whole = place % (digits.length() + 1);
        String text = digits.substring(0, whole) + (comma ? ',' : '.') + digits.substring(whole);
        BigDecimal exact = new BigDecimal(digits).movePointLeft(digits.length() - whole);
        assertThat(NumberText.parse(text).value()).isEqualTo(Double.parseDouble(exact.toString()));
        assertThat(NumberText.parse("-" + text).value()).isEqualTo(-Double.parseDouble(exact.toString()));
        assertThat(NumberText.parse(text + "E-7").value())
                .isEqualTo(Double.parseDouble(exact.movePointLeft(7).toString()));
    }

    @Test
    void zeroKeepsItsSign() {
        assertThat(1 / NumberText.parse("-0.00").value()).isNegative();
    }

    @ParameterizedTest
    @ValueSource(strings = {"-", ".", "+.", "e5", ".e5", "1e", "1e+", "1e5x", "1e5.0", "1..2", "1x", "--1", "1e999"})
    void aPartOfANumberIsNone(String text) {
        assertThat(NumberText.parse(text)).isNull();
    }
}
