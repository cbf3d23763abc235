package dbwt;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;

/**
 * Finds where inserting the sentinel makes a word a Burrows-Wheeler transform.
 *
 * <pre>{@code
 * long[] positions = new Dbwt().nicePositions(Word.of("annnaa".getBytes())); // 3 and 7
 * }</pre>
 *
 * <p>An instance is an immutable set of options, and any number of threads may share it. Failures
 * are {@link DbwtException}s. Interrupting the calling thread cancels a call.
 */
public final class Dbwt {
  /** A BWT without its sentinel, and where that belongs. */
  public record Transformed(byte[] word, long position) {}

  /** The paper's c, L and b, and what follows from them for the nice positions. */
  public record Bounds(
      long cycles,
      long largestMinimum,
      long badPairs,
      long parity,
      long lowestPosition,
      long maxNicePositions) {}

  private final int flags;
  private final int threads;
  private final long memoryLimit;
  private final long memoryBudget;
  private final DoublePredicate progress;

  /** One thread, positions from 1, and the sentinel before every symbol. */
  public Dbwt() {
    this(0, 1, 0, 0, fraction -> true);
  }

  private Dbwt(
      int flags, int threads, long memoryLimit, long memoryBudget, DoublePredicate progress) {
    if (threads < 1 || memoryLimit < 0 || memoryBudget < 0) {
      throw new IllegalArgumentException("threads must be positive, and sizes not negative");
    }
    this.flags = flags;
    this.threads = threads;
    this.memoryLimit = memoryLimit;
    this.memoryBudget = memoryBudget;
    this.progress = progress;
  }

  /** Counts positions from 0, which makes them the primary indexes that BWT tools store. */
  public Dbwt withPrimaryIndexes() {
    return new Dbwt(flags | Abi.PRIMARY_INDEX, threads, memoryLimit, memoryBudget, progress);
  }

  /** Sorts the sentinel after every symbol, as bowtie does. */
  public Dbwt withSentinelLast() {
    return new Dbwt(flags | Abi.SENTINEL_LAST, threads, memoryLimit, memoryBudget, progress);
  }

  /** Uses up to this many threads. */
  public Dbwt withThreads(int count) {
    return new Dbwt(flags, count, memoryLimit, memoryBudget, progress);
  }

  /** Caps the scratch memory, which costs passes. 0 is no limit. */
  public Dbwt withMemoryLimit(long bytes) {
    return new Dbwt(flags, threads, bytes, memoryBudget, progress);
  }

  /** Takes up to this much scratch memory, beyond the default, where that saves passes. */
  public Dbwt withMemoryBudget(long bytes) {
    return new Dbwt(flags, threads, memoryLimit, bytes, progress);
  }

  /** Reports the fraction done to a callback that returns true to go on. */
  public Dbwt withProgress(DoublePredicate callback) {
    return new Dbwt(flags, threads, memoryLimit, memoryBudget, callback);
  }

  /** The nice positions, in ascending order. */
  public long[] nicePositions(Word word) {
    LongStream.Builder positions = LongStream.builder();
    forEachNicePosition(word, positions);
    return positions.build().toArray();
  }

  /** Visits the nice positions as they are found. Throw from the consumer to stop. */
  public void forEachNicePosition(Word word, LongConsumer consumer) {
    Call call = call();
    Abi.Positions deliver =
        (context, batch, count) ->
            call.guard(
                () -> {
                  Arrays.stream(batch.getLongArray(0, (int) count)).forEach(consumer);
                  return true;
                });
    call.run(word, (raw, options) -> Abi.LIBRARY.streamNicePositions(raw, deliver, null, options));
    Reference.reachabilityFence(deliver);
  }

  /** The number of nice positions. */
  public long countNicePositions(Word word) {
    long[] count = new long[1];
    call().run(word, (raw, options) -> Abi.LIBRARY.findNicePositions(raw, null, 0, count, options));
    return count[0];
  }

  /** Whether one position is nice, in one pass over the word. */
  public boolean isNice(Word word, long position) {
    try {
      call().run(word, (raw, options) -> Abi.LIBRARY.testPosition(raw, position, options));
      return true;
    } catch (DbwtException failure) {
      if (failure.status() != DbwtException.Status.NOT_NICE) {
        throw failure;
      }
      return false;
    }
  }

  /** The text whose BWT is the word with the sentinel there. Fails with NOT_NICE if none is. */
  public byte[] invert(Word word, long position) {
    return inverted(Abi.LIBRARY::invert, word, position);
  }

  /** The same, into native memory of this many bytes. */
  public void invert(Word word, long position, Pointer text, long capacity) {
    invertWith(Abi.LIBRARY::invert, word, position, text, capacity);
  }

  /** The rotation in this row. Fails with NOT_NICE if the word is no BWT of rotations. */
  public byte[] invertRotations(Word word, long position) {
    return inverted(Abi.LIBRARY::invertRotations, word, position);
  }

  /** The same, into native memory of this many bytes. */
  public void invertRotations(Word word, long position, Pointer text, long capacity) {
    invertWith(Abi.LIBRARY::invertRotations, word, position, text, capacity);
  }

  /** The BWT of a text followed by the sentinel. */
  public Transformed transform(Word text) {
    return transformed(Abi.LIBRARY::transform, text);
  }

  /** The same, into native memory of this many bytes. Returns the sentinel's position. */
  public long transform(Word text, Pointer word, long capacity) {
    return transformWith(Abi.LIBRARY::transform, text, word, capacity);
  }

  /** The last column of the sorted rotations of a text, and the first row that is the text. */
  public Transformed transformRotations(Word text) {
    return transformed(Abi.LIBRARY::transformRotations, text);
  }

  /** The same, into native memory of this many bytes. Returns the row's position. */
  public long transformRotations(Word text, Pointer word, long capacity) {
    return transformWith(Abi.LIBRARY::transformRotations, text, word, capacity);
  }

  /** The bounds of the paper, in linear time. They hold only with the sentinel first. */
  public Bounds bounds(Word word) {
    long[] found = new long[6];
    call().run(word, (raw, options) -> Abi.LIBRARY.findBounds(raw, found, options));
    return new Bounds(found[0], found[1], found[2], found[3], found[4], found[5]);
  }

  private byte[] inverted(Abi.Inverse inverse, Word word, long position) {
    int length = arrayLength(word);
    try (Memory text = new Memory(length + 1L)) {
      invertWith(inverse, word, position, text, length);
      return text.getByteArray(0, length);
    }
  }

  private void invertWith(
      Abi.Inverse inverse, Word word, long position, Pointer text, long capacity) {
    Word.checkExtent(text, capacity);
    call().run(word, (raw, options) -> inverse.apply(raw, position, text, capacity, options));
    Reference.reachabilityFence(text);
  }

  /**
   * Checks every part of each aligner's index at a path: a prefix, an indexed FASTA, a folder to
   * search, or one file of an index. Whatever is wrong with the files is in the report.
   */
  public IndexReport verifyIndex(Path path) {
    return verifyIndex(path, null);
  }

  /** The same, and unless {@code reference} is null, each index must be of that FASTA. */
  public IndexReport verifyIndex(Path path, Path reference) {
    return IndexReport.of(call(), path, reference);
  }

  private Transformed transformed(Abi.Forward forward, Word text) {
    int length = arrayLength(text);
    try (Memory word = new Memory(length + 1L)) {
      long position = transformWith(forward, text, word, length);
      return new Transformed(word.getByteArray(0, length), position);
    }
  }

  private long transformWith(Abi.Forward forward, Word text, Pointer word, long capacity) {
    Word.checkExtent(word, capacity);
    long[] at = new long[1];
    call().run(text, (raw, options) -> forward.apply(raw, word, capacity, at, options));
    Reference.reachabilityFence(word);
    return at[0];
  }

  private Call call() {
    Call call = new Call(progress);
    call.options.flags = flags;
    call.options.threads = threads;
    call.options.memoryLimit = memoryLimit;
    call.options.memoryBudget = memoryBudget;
    return call;
  }

  private static int arrayLength(Word word) {
    if (word.length() > Integer.MAX_VALUE - 8) {
      throw new IllegalArgumentException("no array holds the result; pass native memory for it");
    }
    return (int) word.length();
  }
}
