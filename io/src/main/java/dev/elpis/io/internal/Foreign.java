package dev.elpis.io.internal;

import dev.elpis.io.FileException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Formats that Elpis knows but neither reads nor writes, with the way to convert each. */
record Foreign(String name, String ending, String start, String remedy) {
    private static final List<Foreign> ALL = List.of(
            new Foreign(
                    "an SPSS file", ".sav", "$FL2", "save it as CSV, or use pandas.read_spss or R's haven::read_sav"),
            new Foreign(
                    "an SPSS file", ".zsav", "$FL3", "save it as CSV, or use pandas.read_spss or R's haven::read_sav"),
            new Foreign(
                    "a Stata file",
                    ".dta",
                    "<stata_dta>",
                    "convert it to CSV with 'export delimited', or with pandas.read_stata"),
            new Foreign(
                    "a SAS file",
                    ".sas7bdat",
                    "\0".repeat(12) + "\u00c2\u00ea\u0081\u0060",
                    "convert it to CSV with PROC EXPORT, or with pandas.read_sas"),
            new Foreign(
                    "an old Excel file (.xls), or an encrypted one",
                    ".xls",
                    "\u00d0\u00cf\u0011\u00e0",
                    "save it as .xlsx or as CSV"),
            new Foreign("a binary Excel file", ".xlsb", "", "save it as .xlsx or as CSV"),
            new Foreign("an OpenDocument sheet", ".ods", "", "save it as .xlsx or as CSV"),
            new Foreign("a file of R", ".rds", "", "save it with write.csv"),
            new Foreign("a file of R", ".rdata", "RDX3\n", "save it with write.csv"),
            new Foreign("an Arrow file", ".feather", "ARROW1", "save it as Parquet or as CSV"),
            new Foreign("a MATLAB file", ".mat", "MATLAB ", "save it with writematrix"),
            new Foreign("compressed with bzip2", ".bz2", "BZh91AY", "unpack it; only gzip is read"),
            new Foreign("compressed with xz", ".xz", "\u00fd7zXZ", "unpack it; only gzip is read"),
            new Foreign("compressed with Zstandard", ".zst", "(\u00b5/\u00fd", "unpack it; only gzip is read"));

    /** The name counts only for binary content, because text is often saved under such names. */
    static void refuse(Path file, byte[] head, boolean binary) throws FileException {
        String text = new String(head, 0, Math.min(head.length, 32), StandardCharsets.ISO_8859_1);
        for (Foreign format : ALL) {
            if ((!format.start.isEmpty() && text.startsWith(format.start)) || (binary && format.names(file))) {
                throw new FileException(file, "it is " + format.name + ", which Elpis does not read; " + format.remedy);
            }
        }
    }

    static boolean isNamed(Path file) {
        return ALL.stream().anyMatch(format -> format.names(file));
    }

    private boolean names(Path file) {
        return file.toString().toLowerCase(Locale.ROOT).endsWith(ending);
    }
}
