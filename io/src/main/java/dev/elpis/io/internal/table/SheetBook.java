package dev.elpis.io.internal.table;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** What the sheets of an Excel workbook share: their names, the strings, the number formats and the calendar. */
final class SheetBook implements Closeable {
    /** A sheet, and the part of the archive that holds it. */
    record Sheet(String name, boolean visible, String part) {}

    private record Link(String type, String part) {}

    /**
     * These formats are stored by their numbers alone. The other built-in ones are for currencies and East Asian dates.
     */
    private static final String[] BUILT_IN =
            ("|0|0.00|#,##0|#,##0.00|||||0%|0.00%|0.00E+00|# ?/?|# ??/??|mm-dd-yy|d-mmm-yy|d-mmm"
                            + "|mmm-yy|h:mm AM/PM|h:mm:ss AM/PM|h:mm|h:mm:ss|m/d/yy h:mm")
                    .split("\\|");

    final List<Sheet> sheets = new ArrayList<>();

    /**
     * Whether the writer asks for the formulas to be calculated, which a writer does that cannot calculate them itself.
     */
    boolean asksForCalculation;

    private final ZipFile zip;
    private final List<String> strings = new ArrayList<>();
    private final List<CellType> styles = new ArrayList<>();
    private Map<String, Link> links = Map.of();
    private boolean from1904;

    SheetBook(Path file) throws IOException {
        zip = new ZipFile(file.toFile());
        try {
            String main = partOf("officeDocument", readLinks(""));
            if (main.endsWith(".bin")) {
                throw new FileException(file, "a binary Excel file is unsupported; save it as .xlsx or as CSV");
            }
            readWorkbook(main.isEmpty() ? "xl/workbook.xml" : main);
            if (sheets.isEmpty()) {
                throw new FileException(file, "it has no sheets, so it is not an Excel workbook");
            }
        } catch (IOException | XMLStreamException | RuntimeException e) {
            zip.close();
            throw damaged(file, e);
        }
    }

    static FileException damaged(Path file, Exception e) {
        String cause =
                "it is damaged, or is not an Excel workbook (" + Faults.quote(String.valueOf(e.getMessage())) + ")";
        return e instanceof FileException named ? named : new FileException(file, cause);
    }

    private @Nullable ZipEntry entry(String part) {
        return zip.stream()
                .filter(entry -> entry.getName().replace('\\', '/').equalsIgnoreCase(part))
                .findFirst()
                .orElse(null);
    }

    SheetXml open(String part) throws IOException, XMLStreamException {
        ZipEntry entry = entry(part);
        if (entry == null) {
            throw new IOException("it lacks " + part);
        }
        return new SheetXml(zip.getInputStream(entry));
    }

    private Map<String, Link> readLinks(String part) throws IOException, XMLStreamException {
        String folder = part.substring(0, part.lastIndexOf('/') + 1);
        String list = folder + "_rels/" + part.substring(folder.length()) + ".rels";
        Map<String, Link> found = new HashMap<>();
        if (entry(list) == null) {
            return found;
        }
        try (SheetXml xml = open(list)) {
            while (xml.find("Relationship", "")) {
                String target = xml.attribute("Target");
                String whole = target.startsWith("/") ? target.substring(1) : folder + target;
                found.put(
                        xml.attribute("Id"),
                        new Link(
                                xml.attribute("Type"),
                                whole.replaceFirst("^[^/]++/\\.\\./", "").replace("./", "")));
            }
        }
        return found;
    }

    /** Returns the part of some type, or "" if there is none. */
    private String partOf(String type, Map<String, Link> among) {
        return among.values().stream()
                .filter(link -> link.type.endsWith("/" + type) && entry(link.part) != null)
                .map(Link::part)
                .findFirst()
                .orElse("");
    }

    private void readWorkbook(String part) throws IOException, XMLStreamException {
        links = readLinks(part);
        try (SheetXml xml = open(part)) {
            for (String name = xml.next(""); !name.isEmpty(); name = xml.next("")) {
                from1904 |= name.equals("workbookPr") && xml.isSet("date1904");
                asksForCalculation |= name.equals("calcPr") && xml.isSet("fullCalcOnLoad");
                Link link = name.equals("sheet") ? links.get(xml.attribute("id")) : null;
                if (link != null) {
                    sheets.add(new Sheet(
                            xml.attribute("name"), xml.attribute("state").matches("|visible"), link.part));
                }
            }
        }
    }

    /** Reads the strings and the styles, which the cells refer to. A workbook may lack either. */
    void readShared() throws IOException, XMLStreamException {
        if (!partOf("sharedStrings", links).isEmpty()) {
            try (SheetXml xml = open(partOf("sharedStrings", links))) {
                while (xml.find("si", "")) {
                    strings.add(xml.richText("si"));
                }
            }
        }
        if (!partOf("styles", links).isEmpty()) {
            try (SheetXml xml = open(partOf("styles", links))) {
                readStyles(xml);
            }
        }
    }

    private void readStyles(SheetXml xml) throws XMLStreamException {
        Map<String, String> formats = new HashMap<>();
        for (String name = xml.next(""); !name.isEmpty(); name = xml.next("")) {
            while (name.equals("numFmts") && xml.find("numFmt", name)) {
                formats.put(xml.attribute("numFmtId"), xml.attribute("formatCode"));
            }
            while (name.equals("cellXfs") && xml.find("xf", name)) {
                String id = xml.attribute("numFmtId");
                styles.add(typeOf(formats.getOrDefault(id, id.isEmpty() ? "" : builtIn(Integer.parseInt(id)))));
            }
        }
    }

    private static String builtIn(int id) {
        return switch (id) {
            case 45 -> "mm:ss";
            case 46 -> "[h]:mm:ss";
            case 47 -> "mmss.0";
            default ->
                id < BUILT_IN.length
                        ? BUILT_IN[id]
                        : (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? "yyyy-mm-dd" : "";
        };
    }

    /** A format shows a date or a time if it has one of their letters outside quotes and brackets. */
    private static CellType typeOf(String format) {
        char closing = 0;
        for (int k = 0; k < format.length(); k++) {
            char c = Character.toLowerCase(format.charAt(k));
            if (closing != 0) {
                closing = c == closing ? 0 : closing;
            } else if (c == '"' || c == '[') {
                closing = c == '"' ? '"' : ']';
            } else if (c == '\\' || c == '_' || c == '*') {
                k++;
            } else if ("ydhms".indexOf(c) >= 0) {
                return new CellType(CellType.Kind.DATE, format);
            }
        }
        return new CellType(CellType.Kind.NUMBER, format.equalsIgnoreCase("general") ? "" : format);
    }

    String string(String index) {
        return strings.get(Integer.parseInt(index.strip()));
    }

    /** Returns what a number with this style is. */
    CellType style(String index) {
        int style = index.isEmpty() ? 0 : Integer.parseInt(index);
        return style < styles.size() ? styles.get(style) : CellType.NUMBER;
    }

    /** Excel counts a 29 February 1900 that never was. */
    String date(double serial) {
        LocalDate start = from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, serial < 60 ? 31 : 30);
        LocalDateTime moment = start.atStartOfDay().plusSeconds(Math.round(serial * 86_400));
        return serial < 1 ? moment.toLocalTime().toString() : Dates.format(moment);
    }

    @Override
    public void close() throws IOException {
        zip.close();
    }
}
