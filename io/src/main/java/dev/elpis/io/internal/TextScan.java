package dev.elpis.io.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** What one quick pass over a text's bytes shows, so that a plain file is spared the slower ways of reading. */
final class TextScan {
    private static final long EACH_BYTE = 0x0101010101010101L;

    boolean beyondAscii;
    boolean spacedQuote;

    /** In whole buffers, which is close enough for a limit. */
    long longestLine;

    private long line;

    private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16).order(ByteOrder.nativeOrder());
    private final long[] words = new long[buffer.capacity() / Long.BYTES];
    private byte previous = '\n';

    TextScan(InputStream in) throws IOException {
        byte[] bytes = buffer.array();
        for (int read = in.read(bytes); read > 0 && longestLine <= Limits.LINE_BYTES; read = in.read(bytes)) {
            line = hasLineEnd(bytes, read) ? 0 : line + read;
            longestLine = Math.max(longestLine, line);
            if (previous == '"' || hasQuoteOrHighByte()) {
                inspect(bytes, read);
            }
            previous = bytes[read - 1];
        }
    }

    private static boolean hasLineEnd(byte[] bytes, int count) {
        for (int k = 0; k < count; k++) {
            if (bytes[k] == '\n' || bytes[k] == '\r') {
                return true;
            }
        }
        return false;
    }

    /** Eight bytes at a time: after the xor a quote is 0, and only 0 or a high byte can set a top bit here. */
    private boolean hasQuoteOrHighByte() {
        buffer.asLongBuffer().get(words);
        long flags = 0;
        for (long word : words) {
            flags |= word | ((word ^ '"' * EACH_BYTE) - EACH_BYTE);
        }
        return (flags & EACH_BYTE << 7) != 0;
    }

    private void inspect(byte[] bytes, int count) {
        byte before = previous;
        for (int k = 0; k < count; k++) {
            byte next = bytes[k];
            beyondAscii |= next < 0;
            spacedQuote |= next == '"' ? isSpace(before) : before == '"' && isSpace(next);
            before = next;
        }
    }

    /** The zeros of UTF-16 count too, as they hide a quote's real neighbours. */
    private static boolean isSpace(byte value) {
        return value >= 0 && value <= ' ' && value != '\n' && value != '\r';
    }
}
