package dbwt;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import java.lang.ref.Reference;
import java.util.function.ToIntFunction;

/**
 * A word or a text. Symbols compare as unsigned bytes.
 *
 * <p>A word holds no native memory of its own between calls, so it need not be closed. Closing it
 * lets go of its symbols, and makes later calls fail: close it before freeing what it reads.
 */
public final class Word implements AutoCloseable {
  private final int encoding;
  private final long length;

  /** A byte array or a Pointer, and null once closed. */
  private volatile Object symbols;

  private Word(byte[] symbols) {
    this.encoding = Abi.ENCODING_BYTES;
    this.symbols = symbols;
    this.length = symbols.length;
  }

  private Word(int encoding, Pointer symbols, long bytes, long length) {
    long[] needed = new long[1];
    if (Abi.LIBRARY.encodedSize(encoding, length, needed) != Abi.OK || needed[0] > bytes) {
      throw new IllegalArgumentException(bytes + " bytes do not hold " + length + " symbols");
    }
    checkExtent(symbols, needed[0]);
    this.encoding = encoding;
    this.symbols = symbols == null ? new Pointer(0) : symbols;
    this.length = length;
  }

  /** A copy of these bytes. */
  public static Word of(byte[] symbols) {
    // The collector does not see native memory grow, so the copy stays on the heap.
    return new Word(symbols.clone());
  }

  /** Bytes that are read in place, also past 2^31. They must stay valid and unchanged. */
  public static Word of(Pointer symbols, long length) {
    return new Word(Abi.ENCODING_BYTES, symbols, length, length);
  }

  /** Symbols from 0 to 3, read in place: four to a byte, the first in the low bits. */
  public static Word packed(Pointer data, long bytes, long length) {
    return new Word(Abi.ENCODING_PACKED, data, bytes, length);
  }

  /** A finished bwa index from byte 40 of its file on, read in place. */
  public static Word bwaBlocks(Pointer data, long bytes, long length) {
    return new Word(Abi.ENCODING_BWA_BLOCKS, data, bytes, length);
  }

  /** The number of symbols. */
  public long length() {
    return length;
  }

  /** Calls in progress go on. Memory that is read in place stays the caller's to free. */
  @Override
  public void close() {
    symbols = null;
  }

  /** Only a Memory knows its size; for any other pointer the caller's word stands. */
  static void checkExtent(Pointer pointer, long bytes) {
    if (pointer instanceof Memory memory && memory.size() < bytes) {
      throw new IllegalArgumentException("the memory has fewer than " + bytes + " bytes");
    }
  }

  /** Runs a function of the library, with the symbols in native memory meanwhile. */
  int lend(ToIntFunction<Abi.RawWord> function) {
    Object held = symbols;
    if (held instanceof Pointer pointer) {
      return lend(pointer, function);
    } else if (held instanceof byte[] bytes) {
      try (Memory copy = new Memory(bytes.length + 1L)) {
        copy.write(0, bytes, 0, bytes.length);
        return lend(copy, function);
      }
    }
    throw new IllegalStateException("the word is closed");
  }

  private int lend(Pointer pointer, ToIntFunction<Abi.RawWord> function) {
    Abi.RawWord raw = new Abi.RawWord();
    raw.structSize = raw.size();
    raw.encoding = encoding;
    raw.symbols = pointer;
    raw.length = length;
    try {
      return function.applyAsInt(raw);
    } finally {
      Reference.reachabilityFence(pointer);
    }
  }
}
