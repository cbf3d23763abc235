package dbwt;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;

/** A word or a text in native memory. Symbols compare as unsigned bytes. */
public final class Word {
  private final int encoding;
  private final Pointer symbols;
  private final long length;

  private Word(int encoding, Pointer symbols, long bytes, long length) {
    long[] needed = new long[1];
    if (Abi.LIBRARY.encodedSize(encoding, length, needed) != Abi.OK || needed[0] > bytes) {
      throw new IllegalArgumentException(bytes + " bytes do not hold " + length + " symbols");
    }
    checkExtent(symbols, needed[0]);
    this.encoding = encoding;
    this.symbols = symbols;
    this.length = length;
  }

  /** A copy of these bytes. */
  public static Word of(byte[] symbols) {
    Memory copy = new Memory(symbols.length + 1L);
    copy.write(0, symbols, 0, symbols.length);
    return of(copy, symbols.length);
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

  /** Only a Memory knows its size; for any other pointer the caller's word stands. */
  static void checkExtent(Pointer pointer, long bytes) {
    if (pointer instanceof Memory memory && memory.size() < bytes) {
      throw new IllegalArgumentException("the memory has fewer than " + bytes + " bytes");
    }
  }

  Abi.RawWord descriptor() {
    Abi.RawWord raw = new Abi.RawWord();
    raw.structSize = raw.size();
    raw.encoding = encoding;
    raw.symbols = symbols;
    raw.length = length;
    return raw;
  }
}
