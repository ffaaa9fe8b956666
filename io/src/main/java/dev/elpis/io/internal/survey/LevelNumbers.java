package dev.elpis.io.internal.survey;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.table.NumberColumn;
import dev.elpis.io.internal.table.NumberText;
import dev.elpis.solvers.internal.text.Numeral;
import java.nio.file.Path;
import java.util.Arrays;

/** The levels of a column, read as any column of numbers is. A word is NaN, and so is a level that nobody has. */
final class LevelNumbers {
    final NumberColumn column;

    /** They are final once {@link #column} has settled them. */
    final double[] values;

    LevelNumbers(Path file, String name, SampleSource.Levels levels) throws FileException {
        column = new NumberColumn(file, "the value of " + name, Allowed.FINITE);
        values = new double[levels.levels().size()];
        int[] first = new int[values.length];
        Arrays.fill(first, -1);
        for (int i = levels.codes().length - 1; i >= 0; i--) {
            first[levels.codes()[i]] = i;
        }
        for (int k = 0; k < values.length; k++) {
            SampleSource.Level level = levels.levels().get(k);
            Numeral written = NumberText.parse(level.spelling());
            boolean finite = written == null ? level.type().hasValue() : Double.isFinite(written.value());
            long line = level.line() > 0 ? level.line() : first[k] + 2L;
            values[k] = finite && first[k] >= 0 ? column.read(level.spelling(), level.type(), line) : column.skip();
        }
    }
}
