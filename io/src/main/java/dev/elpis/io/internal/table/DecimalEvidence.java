package dev.elpis.io.internal.table;

import dev.elpis.io.internal.Source;
import dev.elpis.solvers.internal.text.Mark;
import dev.elpis.solvers.internal.text.Numeral;
import java.io.IOException;
import java.util.BitSet;
import java.util.function.LongPredicate;

/** Reads a text table once more, to learn its decimal mark from columns that are not in use. */
final class DecimalEvidence {
    private DecimalEvidence() {}

    /**
     * Returns the mark that the columns of numbers prove, if they agree. A column with any other text does not count,
     * since it may hold lists or codes.
     *
     * @param isData tells the lines of data from the header, the titles and the notes
     */
    static Mark of(Source source, char delimiter, LongPredicate isData) throws IOException {
        BitSet points = new BitSet();
        BitSet commas = new BitSet();
        BitSet words = new BitSet();
        try (RowSource rows = new DelimitedRows(source, delimiter)) {
            for (Cells row = rows.next(); row != null; row = rows.next()) {
                int width = isData.test(row.line()) ? row.width() : 0;
                for (int column = words.nextClearBit(0); column < width; column = words.nextClearBit(column + 1)) {
                    Numeral number = NumberText.parse(row.cell(column));
                    if (number == null) {
                        words.set(column, !row.isMissing(column));
                    } else if (number.mark() == Mark.POINT || number.mark() == Mark.COMMA) {
                        (number.mark() == Mark.POINT ? points : commas).set(column);
                    }
                }
            }
        }
        points.andNot(words);
        commas.andNot(words);
        return points.isEmpty() == commas.isEmpty() ? Mark.NONE : commas.isEmpty() ? Mark.POINT : Mark.COMMA;
    }
}
