package dev.elpis.io.internal.matrix;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Halves;
import dev.elpis.io.internal.Memory;
import dev.elpis.solvers.internal.text.Words;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** NumPy's .npy format, read as a stream of numbers of any plain type. */
public final class Npy {
    private static final byte[] MAGIC = {(byte) 0x93, 'N', 'U', 'M', 'P', 'Y'};
    private static final int MAX_HEADER = 1 << 16;
    private static final Pattern TYPE = Pattern.compile("['\"]descr['\"]\\s*:\\s*['\"]([<>|=]?)([a-zA-Z])(\\d{0,3})");
    private static final Pattern SHAPE = Pattern.compile("['\"]shape['\"]\\s*:\\s*\\(([\\d\\s,L]*+)\\)");

    private static final Pattern ORDER = Pattern.compile("fortran_order['\"]\\s*+:\\s*+True");

    public final long[] shape;

    private final Path file;
    private final InputStream in;
    final boolean byColumns;
    private final char kind;
    private final int width;
    private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16).limit(0);

    public Npy(Path file, InputStream in) throws IOException {
        this.file = file;
        this.in = in;
        byte[] start = exactly(8);
        if (!Arrays.equals(start, 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
            throw new FileException(file, "it is not in NumPy's format");
        }
        int length = ByteBuffer.wrap(Arrays.copyOf(exactly(start[6] == 1 ? 2 : 4), 4))
                .order(ByteOrder.LITTLE_ENDIAN)
                .getInt();
        String header =
                length < 0 || length > MAX_HEADER ? "" : new String(exactly(length), StandardCharsets.ISO_8859_1);
        Matcher type = TYPE.matcher(header);
        Matcher sizes = SHAPE.matcher(header);
        if (!type.find() || !sizes.find()) {
            throw new FileException(file, "its header does not describe an array of plain numbers");
        }
        kind = type.group(2).charAt(0);
        width = type.group(3).isEmpty() ? 0 : Integer.parseInt(type.group(3));
        buffer.order(type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        byColumns = ORDER.matcher(header).find();
        shape = Arrays.stream(sizes.group(1).split("[\\s,L]+"))
                .filter(size -> !size.isEmpty())
                .mapToLong(size -> (long) Double.parseDouble(size))
                .toArray();
    }

    private byte[] exactly(int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw new EOFException();
        }
        return bytes;
    }

    double count() {
        return Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b);
    }

    /** The only element of an array of short text. */
    String text() throws IOException {
        return new String(exactly(kind == 'U' ? 4 * width : width), StandardCharsets.ISO_8859_1).replace("\0", "");
    }

    double next() throws IOException {
        if (buffer.remaining() < Math.max(1, width)) {
            refill();
        }
        if (kind == 'f') {
            return width == 8 ? buffer.getDouble() : width == 4 ? buffer.getFloat() : Halves.toFloat(buffer.getShort());
        }
        long signed = switch (width) {
            case 8 -> buffer.getLong();
            case 4 -> buffer.getInt();
            case 2 -> buffer.getShort();
            default -> buffer.get();
        };
        return kind == 'u' && signed < 0 ? signed + Math.scalb(1.0, 8 * width) : signed;
    }

    private void refill() throws IOException {
        if (!(kind == 'f'
                ? width == 2 || width == 4 || width == 8
                : "iub".indexOf(kind) >= 0 && Integer.bitCount(width) == 1 && width <= 8)) {
            throw new FileException(
                    file,
                    kind == 'c'
                            ? "complex numbers are not supported"
                            : "its type '" + kind + width + "' is not supported; save it as float64");
        }
        buffer.limit(in.readNBytes(buffer.array(), 0, buffer.capacity())).rewind();
        if (buffer.remaining() < width) {
            throw new EOFException();
        }
    }

    int nextIndex() throws IOException {
        double index = next();
        if (index != (int) index || index < 0) {
            throw new FileException(file, "the index " + Words.number(index) + " is out of range");
        }
        return (int) index;
    }

    public double[] readVector(Allowed allowed, boolean admitsNaN) throws IOException {
        if (Arrays.stream(shape).filter(size -> size != 1).count() > 1) {
            throw new FileException(file, "a vector is needed, but its shape is " + Arrays.toString(shape));
        }
        Memory.require(file, "a vector of " + Words.number(count()) + " numbers", 8 * count());
        double[] vector = new double[Memory.arrayLength(file, count())];
        for (int i = 0; i < vector.length; i++) {
            vector[i] = next();
            if (!allowed.admits(vector[i]) && !(admitsNaN && Double.isNaN(vector[i]))) {
                throw new FileException(
                        file, "the value at index " + i + " is " + vector[i] + "; it must be " + allowed);
            }
        }
        return vector;
    }

    /** Returns whether every value of the array's type is exact as a float. */
    public boolean fitsFloats() {
        return width <= (kind == 'f' ? 4 : 2);
    }

    /** An array of one dimension is one row. */
    public double[][] readRows() throws IOException {
        double[][] rows = new double[height(Double.BYTES)][(int) shape[shape.length - 1]];
        if (kind != 'f' || width != Double.BYTES || byColumns) {
            readCells(rows.length, (i, j, value) -> rows[i][j] = value);
            return rows;
        }
        for (double[] row : rows) {
            for (int done = 0, n; done < row.length; done += n) {
                if (buffer.remaining() < width) {
                    refill();
                }
                n = Math.min(row.length - done, buffer.remaining() / width);
                buffer.asDoubleBuffer().get(row, done, n);
                buffer.position(buffer.position() + n * width);
            }
        }
        return rows;
    }

    /** The same in half the memory, for a type that {@link #fitsFloats}. */
    public float[][] readFloatRows() throws IOException {
        float[][] rows = new float[height(Float.BYTES)][(int) shape[shape.length - 1]];
        readCells(rows.length, (i, j, value) -> rows[i][j] = (float) value);
        return rows;
    }

    /** Returns the number of rows, after checking that the array is a matrix that fits the heap. */
    private int height(int cellBytes) throws FileException {
        if (shape.length != 1 && shape.length != 2) {
            throw new FileException(file, "a matrix is needed, but its shape is " + Arrays.toString(shape));
        }
        long height = shape.length == 1 ? 1 : shape[0];
        Memory.requireMatrix(file, height, shape[shape.length - 1], count(), cellBytes);
        return (int) height;
    }

    private interface Cells {
        void set(int row, int column, double value);
    }

    private void readCells(int rows, Cells cells) throws IOException {
        int columns = (int) shape[shape.length - 1];
        for (int outer = 0; outer < (byColumns ? columns : rows); outer++) {
            for (int inner = 0; inner < (byColumns ? rows : columns); inner++) {
                cells.set(byColumns ? inner : outer, byColumns ? outer : inner, next());
            }
        }
    }

    public static void writeHeader(OutputStream out, int... shape) throws IOException {
        String sizes = shape.length == 1 ? shape[0] + "," : shape[0] + ", " + shape[1];
        String header = "{'descr': '<f8', 'fortran_order': False, 'shape': (" + sizes + "), }";
        // The data start at a multiple of 64 bytes.
        header += " ".repeat(Math.floorMod(-11 - header.length(), 64)) + "\n";
        out.write(MAGIC);
        out.write(new byte[] {1, 0, (byte) header.length(), 0});
        out.write(header.getBytes(StandardCharsets.US_ASCII));
    }

    public static void writeValues(OutputStream out, double[] values) throws IOException {
        int run = Math.min(values.length, 1 << 13);
        ByteBuffer bytes = ByteBuffer.allocate(8 * run).order(ByteOrder.LITTLE_ENDIAN);
        for (long from = 0; from < values.length; from += run) {
            int count = (int) Math.min(run, values.length - from);
            bytes.asDoubleBuffer().put(values, (int) from, count);
            out.write(bytes.array(), 0, 8 * count);
        }
    }
}
