package dbwt;

import com.sun.jna.Memory;
import dbwt.DbwtException.Status;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.LongStream;

/** The binding's tests. The one argument is the path of vectors.tsv. */
public final class DbwtCheck {
  private static final Dbwt PLAIN = new Dbwt();
  private static final Word ANNNAA = Word.of("annnaa".getBytes(StandardCharsets.US_ASCII));
  private static int passed;

  private DbwtCheck() {}

  /** Throws at the first check that fails. */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    List<String> lines = Files.readAllLines(Path.of(arguments[0]));
    expect(true, lines.size() > 40);
    lines.stream().skip(1).forEach(line -> checkVector(line.split("\t")));
    checkOptionsAndFailures();
    checkBudget();
    checkNativeMemory();
    checkIndex();
    System.out.println("java: " + passed + " passed, 0 failed");
  }

  private static void expect(Object expected, Object actual) {
    if (!Objects.deepEquals(expected, actual)) {
      throw new AssertionError(Arrays.deepToString(new Object[] {expected, actual}));
    }
    passed++;
  }

  private static void checkIndex() throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory(Path.of("."), "index");
    expect(false, PLAIN.verifyIndex(folder).judged());
    Path fasta = Files.writeString(folder.resolve("ref.fa"), ">one\nGATTACAGGATCCATTAGACCA\n");
    expect(0, new ProcessBuilder("bwa", "index", fasta.toString()).start().waitFor());
    expect(true, PLAIN.verifyIndex(fasta).sound());
    Path other = Files.writeString(folder.resolve("other.fa"), ">one\nGATTACA\n");
    expect("reference-differs", PLAIN.verifyIndex(fasta, other).problems().get(0).code());
    Files.delete(folder.resolve("ref.fa.sa"));
    IndexReport report = PLAIN.verifyIndex(fasta);
    expect(List.of(false, true), List.of(report.sound(), report.judged()));
    IndexReport.Finding fault = report.problems().get(0);
    expect(
        List.of("bwa", "missing", fasta + ".sa"),
        List.of(fault.tool(), fault.code(), fault.file()));
  }

  private static Object failureOf(Runnable call) {
    try {
      call.run();
      return null;
    } catch (DbwtException failure) {
      return failure.status();
    } catch (RuntimeException failure) {
      return failure.getClass();
    }
  }

  private static long[] numbers(String field) {
    return Arrays.stream(field.split(","))
        .filter(item -> !item.equals("-"))
        .mapToLong(Long::parseLong)
        .toArray();
  }

  private static byte[] fromHex(String field) {
    return HexFormat.of().parseHex(field.replace("-", ""));
  }

  private static void checkVector(String[] row) {
    Dbwt dbwt = row[1].equals("last") ? PLAIN.withSentinelLast() : PLAIN;
    Word word = Word.of(fromHex(row[0]));
    long[] nice = numbers(row[2]);
    expect(nice, dbwt.nicePositions(word));
    LongStream positions = LongStream.rangeClosed(1, word.length() + 1);
    expect(nice, positions.filter(position -> dbwt.isNice(word, position)).toArray());
    for (int i = 0; i < nice.length; i++) {
      byte[] text = fromHex(row[3].split(",")[i]);
      expect(text, dbwt.invert(word, nice[i]));
      Dbwt.Transformed again = dbwt.transform(Word.of(text));
      expect(fromHex(row[0]), again.word());
      expect(nice[i], again.position());
    }
    Dbwt.Transformed rotations = dbwt.transformRotations(word);
    expect(fromHex(row[0]), dbwt.invertRotations(Word.of(rotations.word()), rotations.position()));
    long[] b = numbers(row[5]);
    expect(new Dbwt.Bounds(b[0], b[1], b[2], b[3], b[4], b[5]), PLAIN.bounds(word));
  }

  private static void checkOptionsAndFailures() {
    expect(new long[] {2, 6}, PLAIN.withPrimaryIndexes().withThreads(2).nicePositions(ANNNAA));
    expect(Status.NOT_NICE, failureOf(() -> PLAIN.invert(ANNNAA, 4)));
    expect(Status.NOT_NICE, failureOf(() -> PLAIN.invertRotations(ANNNAA, 3)));
    expect(Status.INVALID_ARGUMENT, failureOf(() -> PLAIN.isNice(ANNNAA, -1)));
    expect(Status.WORKSPACE_TOO_SMALL, failureOf(() -> PLAIN.withMemoryLimit(1).bounds(ANNNAA)));
    expect(Status.CANCELLED, failureOf(() -> PLAIN.withProgress(done -> false).bounds(ANNNAA)));
    expect(
        ArithmeticException.class,
        failureOf(() -> PLAIN.forEachNicePosition(ANNNAA, position -> Math.floorDiv(position, 0))));
    Thread.currentThread().interrupt();
    expect(Status.CANCELLED, failureOf(() -> PLAIN.countNicePositions(ANNNAA)));
    expect(true, Thread.interrupted());
  }

  private static long peakBytes() throws IOException {
    String status = Files.readString(Path.of("/proc/self/status"));
    return 1024 * Long.parseLong(status.split("VmPeak:")[1].trim().split(" ")[0]);
  }

  /** The word is long, so that its scratch memory stands out beside the JVM's own. */
  private static void checkBudget() throws IOException {
    int length = 1 << 27;
    byte[] symbols = new byte[length / 4];
    new Random(1).nextBytes(symbols);
    try (Memory packed = new Memory(symbols.length)) {
      packed.write(0, symbols, 0, symbols.length);
      Word word = Word.packed(packed, symbols.length, length);
      Dbwt brief = PLAIN.withProgress(done -> done < 0.1);
      expect(Status.CANCELLED, failureOf(() -> brief.countNicePositions(word)));
      long usual = peakBytes();
      Dbwt generous = brief.withMemoryBudget(4L * length);
      expect(Status.CANCELLED, failureOf(() -> generous.countNicePositions(word)));
      expect(true, peakBytes() > usual + length);
    }
    expect(IllegalArgumentException.class, failureOf(() -> PLAIN.withMemoryBudget(-1)));
  }

  private static void checkNativeMemory() {
    long length = (1L << 31) + 5;
    try (Memory symbols = new Memory(length)) {
      symbols.setMemory(0, length, (byte) 'a');
      Word word = Word.of(symbols, length);
      expect(new long[] {length + 1}, PLAIN.withThreads(2).nicePositions(word));
      expect(IllegalArgumentException.class, failureOf(() -> PLAIN.invert(word, length + 1)));
      expect(IllegalArgumentException.class, failureOf(() -> Word.of(symbols, length + 1)));
      symbols.write(0, new byte[] {(byte) 0xFC, 0}, 0, 2);
      expect(new long[] {3, 7}, PLAIN.nicePositions(Word.packed(symbols, 2, 6)));
      expect(Status.INVALID_WORD, failureOf(() -> PLAIN.isNice(Word.bwaBlocks(symbols, 68, 6), 3)));
    }
  }
}
