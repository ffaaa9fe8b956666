package dev.elpis.io.internal.table;

import dev.elpis.io.internal.Memory;
import io.airlift.compress.Decompressor;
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
        if (name == CompressionCodecName.GZIP) {
            try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed))) {
                return in.readNBytes(size);
            }
        }
        Decompressor codec = switch (name) {
            case SNAPPY -> new SnappyDecompressor();
            case ZSTD -> new ZstdDecompressor();
            case LZ4_RAW -> new Lz4Decompressor();
            default ->
                throw new IOException("its compression, " + name + ", is not supported; use snappy, zstd, gzip or lz4");
        };
        byte[] plain = new byte[size];
        codec.decompress(packed, 0, packed.length, plain, 0, size);
        return plain;
    }

    @Override
    public void release() {
        // It holds nothing.
    }
}
