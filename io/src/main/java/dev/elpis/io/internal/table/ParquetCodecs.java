package dev.elpis.io.internal.table;

import dev.elpis.io.internal.Memory;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyCompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/** Parquet's compression without Hadoop and without native code. Pages are written with Snappy. */
final class ParquetCodecs implements CompressionCodecFactory, CompressionCodecFactory.BytesInputCompressor {
    @Override
    public BytesInputCompressor getCompressor(CompressionCodecName name) {
        return this;
    }

    @Override
    public CompressionCodecName getCodecName() {
        return CompressionCodecName.SNAPPY;
    }

    @Override
    public BytesInput compress(BytesInput page) throws IOException {
        byte[] plain = bytesOf(page);
        SnappyCompressor snappy = new SnappyCompressor();
        byte[] packed = new byte[snappy.maxCompressedLength(plain.length)];
        return BytesInput.from(packed, 0, snappy.compress(plain, 0, plain.length, packed, 0, packed.length));
    }

    private static byte[] bytesOf(BytesInput page) throws IOException {
        return page.toInputStream().readAllBytes();
    }

    @Override
    public BytesInputDecompressor getDecompressor(CompressionCodecName name) {
        return new BytesInputDecompressor() {
            @Override
            public BytesInput decompress(BytesInput page, int size) throws IOException {
                return name == CompressionCodecName.UNCOMPRESSED
                        ? page
                        : BytesInput.from(unpack(name, bytesOf(page), size));
            }

            @Override
            public void decompress(ByteBuffer in, int packedSize, ByteBuffer out, int size) throws IOException {
                out.put(bytesOf(decompress(BytesInput.from(in.slice().limit(packedSize)), size)));
            }

            @Override
            public void release() {
                // It holds nothing.
            }
        };
    }

    private static byte[] unpack(CompressionCodecName name, byte[] packed, int size) throws IOException {
        if (size > Runtime.getRuntime().maxMemory() / 4) {
            throw new IOException("a page unpacks to " + size + " bytes, which is too much for " + Memory.limit());
        }
        byte[] plain = new byte[size];
        // A page of nulls alone has no values, and some writers then store no bytes at all.
        if (size == 0) {
            return plain;
        }
        int length = switch (name) {
            case SNAPPY -> new SnappyDecompressor().decompress(packed, 0, packed.length, plain, 0, size);
            case ZSTD -> new ZstdDecompressor().decompress(packed, 0, packed.length, plain, 0, size);
            case LZ4, LZ4_RAW ->
                name == CompressionCodecName.LZ4 && unpackFrames(packed, plain)
                        ? size
                        : new Lz4Decompressor().decompress(packed, 0, packed.length, plain, 0, size);
            case GZIP -> fill(new GZIPInputStream(new ByteArrayInputStream(packed)), plain);
            case BROTLI -> fill(Brotli.open(packed), plain);
            default -> throw new UnsupportedOperationException("the compression " + name);
        };
        if (length != size) {
            throw new IOException("a page is shorter than it declares");
        }
        return plain;
    }

    private static int fill(InputStream packed, byte[] plain) throws IOException {
        try (packed) {
            return packed.readNBytes(plain, 0, plain.length);
        }
    }

    /**
     * Under the older name LZ4, Hadoop puts two sizes before each block, and other writers do not. Returns false for
     * the latter.
     */
    private static boolean unpackFrames(byte[] packed, byte[] plain) {
        ByteBuffer frames = ByteBuffer.wrap(packed);
        int done = 0;
        while (frames.remaining() >= 8) {
            int end = done + frames.getInt();
            while (done < end && end <= plain.length && frames.remaining() >= 4) {
                int length = frames.getInt();
                if (length <= 0 || length > frames.remaining()) {
                    return false;
                }
                done += new Lz4Decompressor().decompress(packed, frames.position(), length, plain, done, end - done);
                frames.position(frames.position() + length);
            }
            if (done != end) {
                return false;
            }
        }
        return done == plain.length && !frames.hasRemaining();
    }

    /** The decoder is optional, so only this class may name it. */
    private static final class Brotli {
        static InputStream open(byte[] packed) throws IOException {
            try {
                return InputStream.class.cast(new org.brotli.dec.BrotliInputStream(new ByteArrayInputStream(packed)));
            } catch (NoClassDefFoundError e) {
                throw new UnsupportedOperationException("Brotli, which needs org.brotli:dec on the class path");
            }
        }
    }

    @Override
    public void release() {
        // It holds nothing.
    }
}
