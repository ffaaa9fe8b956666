package dev.elpis.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Workbooks as programs other than Excel write them. None of these has styles. */
class WorkbookTest {
    private static final String CALIBRATE = "calibrate --sample s.xlsx --targets t.csv";
    private static final String USUAL = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private static final String STRICT = "http://purl.oclc.org/ooxml/officeDocument/relationships";

    private Folder folder;

    @BeforeEach
    void folder(@TempDir Path path) {
        folder = new Folder(path);
    }

    private static String text(String text) {
        return "<c t='inlineStr'><is><t>" + text + "</t></is></c>";
    }

    /** Writes a sample with the columns a and b, and targets for a. */
    private void write(String links, String settings, String after, String targets, String... rows) throws IOException {
        String link = "<Relationship Id='%s' Type='" + links + "/%s' Target='%s'/>";
        Map<String, String> parts = Map.of(
                "[Content_Types].xml", "<Types/>",
                "_rels/.rels",
                        "<Relationships>" + link.formatted("1", "officeDocument", "xl/book.xml") + "</Relationships>",
                "xl/_rels/book.xml.rels",
                        "<Relationships>" + link.formatted("1", "worksheet", "/xl/worksheets/s.xml")
                                + link.formatted("2", "sharedStrings", "t.xml") + "</Relationships>",
                "xl/book.xml",
                        "<workbook xmlns:r='" + links + "'><sheets><sheet name='S' r:id='1'/></sheets>" + settings
                                + "</workbook>",
                "xl/t.xml",
                        "<sst><si><r><t>To</t></r><r><t>kyo</t></r><rPh><t>guide</t></rPh></si><si><t>x_x000D_y_x005F_x0041_</t></si></sst>",
                "xl/worksheets/s.xml",
                        "<worksheet><sheetData><row>" + text("a") + text("b") + "</row><row>"
                                + String.join("</row><row>", rows) + "</row></sheetData>" + after + "</worksheet>");
        try (ZipOutputStream zip =
                new ZipOutputStream(Files.newOutputStream(folder.path().resolve("s.xlsx")))) {
            for (Map.Entry<String, String> part : parts.entrySet()) {
                zip.putNextEntry(new ZipEntry(part.getKey()));
                zip.write(part.getValue().getBytes(StandardCharsets.UTF_8));
            }
        }
        folder.with("t.csv", "variable,level,total / " + targets);
    }

    private String weighted() throws IOException {
        assertThat(folder.run(CALIBRATE + " --out out.csv").err()).isEmpty();
        return folder.read("out.csv").replaceAll(",[^,]*\n", " / ");
    }

    @ParameterizedTest
    @ValueSource(strings = {USUAL, STRICT})
    void textDatesAndEmptyResultsAreAsExcelShowsThem(String links) throws IOException {
        write(
                links,
                "",
                "",
                "a,Tokyo,1 / a,2024-03-01,1",
                "<c t='s'><v>0</v></c><c t='s'><v>1</v></c>",
                "<c t='d'><v>2024-03-01T00:00:00Z</v></c><c t='str'><f>IF(1,\"\")</f><v></v></c>");
        assertThat(weighted()).isEqualTo("a,b / Tokyo,\"x\ry_x0041_\" / 2024-03-01, / ");
    }

    @Test
    void aFormulaThatWasNeverCalculatedIsNoZero() throws IOException {
        String zero = "<c><f>1+1</f><v>0</v></c>";
        write(USUAL, "<calcPr fullCalcOnLoad='1'/>", "", "a,,2", zero, "<c><v>1</v></c>");
        folder.refuses(CALIBRATE, "line 2", "=1+1", "result is not stored");
        write(USUAL, "<calcPr fullCalcOnLoad='1'/>", "", "a,,2", zero, "<c><f>2-1</f><v>1</v></c>");
        assertThat(weighted()).isEqualTo("a,b / 0, / 1, / ");
    }

    @Test
    void cellsThatAreMergedDownAColumnShareTheirValue() throws IOException {
        write(
                USUAL,
                "",
                "<mergeCells><mergeCell ref='A2:A3'/></mergeCells>",
                "a,f,2",
                text("f") + text("x"),
                "<c/>" + text("y"));
        assertThat(weighted()).isEqualTo("a,b / f,x / f,y / ");
    }
}
