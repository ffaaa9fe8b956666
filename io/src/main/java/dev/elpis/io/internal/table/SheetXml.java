package dev.elpis.io.internal.table;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** One XML part of a workbook, read as a stream. It ignores namespaces, which are all that sets strict OOXML apart. */
final class SheetXml implements Closeable {
    private static final int MAX_TEXT = 1 << 24;
    private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

    private final XMLStreamReader xml;
    private final InputStream in;

    SheetXml(InputStream in) throws XMLStreamException {
        this.in = in;
        XMLInputFactory factory = new InputFactoryImpl();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        xml = factory.createXMLStreamReader(in);
    }

    /**
     * Moves to the next element at any depth within {@code parent}, and returns its name. At the parent's end, it
     * returns "".
     */
    String next(String parent) throws XMLStreamException {
        while (xml.hasNext()) {
            int event = xml.next();
            if (event == XMLStreamConstants.START_ELEMENT) {
                return xml.getLocalName();
            }
            if (event == XMLStreamConstants.END_ELEMENT && xml.getLocalName().equals(parent)) {
                break;
            }
        }
        return "";
    }

    /** Moves to the next element with this name within {@code parent}, and returns whether there is one. */
    boolean find(String name, String parent) throws XMLStreamException {
        String found = next(parent);
        while (!found.isEmpty() && !found.equals(name)) {
            found = next(parent);
        }
        return !found.isEmpty();
    }

    /** Returns an attribute of the current element, or "". */
    String attribute(String name) {
        for (int k = 0; k < xml.getAttributeCount(); k++) {
            if (xml.getAttributeLocalName(k).equals(name)) {
                return xml.getAttributeValue(k);
            }
        }
        return "";
    }

    boolean isSet(String name) {
        return attribute(name).equals("1") || attribute(name).equals("true");
    }

    /** Reads the current element's text. A character that XML cannot hold is stored as an escape, such as _x000D_. */
    String text() throws XMLStreamException {
        StringBuilder text = new StringBuilder();
        while (xml.next() != XMLStreamConstants.END_ELEMENT) {
            if (xml.isCharacters() || xml.getEventType() == XMLStreamConstants.CDATA) {
                text.append(xml.getTextCharacters(), xml.getTextStart(), xml.getTextLength());
            }
            if (text.length() > MAX_TEXT) {
                throw new XMLStreamException("a cell has over 16 million characters");
            }
        }
        return text.indexOf("_x") < 0
                ? text.toString()
                : ESCAPE.matcher(text)
                        .replaceAll(code ->
                                Matcher.quoteReplacement(String.valueOf((char) Integer.parseInt(code.group(1), 16))));
    }

    /** Joins the runs of a formatted text, without its phonetic guides. */
    String richText(String element) throws XMLStreamException {
        StringBuilder text = new StringBuilder();
        for (String name = next(element); !name.isEmpty(); name = next(element)) {
            if (name.equals("t")) {
                text.append(text());
            } else if (name.equals("rPh")) {
                find("", "rPh");
            }
        }
        return text.toString();
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
