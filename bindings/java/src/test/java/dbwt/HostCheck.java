package dbwt;

import java.io.IOException;
import java.lang.reflect.UndeclaredThrowableException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** What the binding leaves to the JVM: its native memory and its exceptions. */
public final class HostCheck {
  private static final Dbwt PLAIN = new Dbwt();
  private static final byte[] ANNNAA = "annnaa".getBytes(StandardCharsets.US_ASCII);
  private static int passed;

  private HostCheck() {}

  /** Throws at the first check that fails. */
  public static void main(String[] arguments) throws IOException {
    checkMemoryStaysFlat();
    checkClosing();
    checkCheckedExceptions();
    System.out.println("java: " + passed + " passed, 0 failed");
  }

  private static void expect(boolean holds, Object actual) {
    if (!holds) {
      throw new AssertionError(actual);
    }
    passed++;
  }

  private static RuntimeException failureOf(Runnable call) {
    try {
      call.run();
      return null;
    } catch (RuntimeException failure) {
      return failure;
    }
  }

  private static long bytesBesideTheHeap() throws IOException {
    String status = Files.readString(Path.of("/proc/self/status"));
    long resident = 1024 * Long.parseLong(status.split("VmRSS:")[1].trim().split(" ")[0]);
    return resident - Runtime.getRuntime().totalMemory();
  }

  private static void checkMemoryStaysFlat() throws IOException {
    byte[] symbols = new byte[10_000_000];
    long most = 0;
    for (int call = 0; call < 200; call++) {
      PLAIN.isNice(Word.of(symbols), 1);
      most = Math.max(most, bytesBesideTheHeap());
    }
    expect(most < 400_000_000, most);
  }

  private static void checkClosing() {
    byte[] symbols = ANNNAA.clone();
    Word kept;
    try (Word word = Word.of(symbols)) {
      symbols[0] = 'z';
      expect(PLAIN.isNice(word, 3), "the word is no copy");
      kept = word;
    }
    RuntimeException failure = failureOf(() -> PLAIN.isNice(kept, 3));
    expect(failure instanceof IllegalStateException, failure);
    Word closing = Word.of(ANNNAA);
    Dbwt closes =
        PLAIN.withProgress(
            done -> {
              closing.close();
              return true;
            });
    expect(closes.countNicePositions(closing) == 2, "closing disturbed a call");
  }

  /** Throws without declaring it, as Kotlin and Scala do. */
  @SuppressWarnings("unchecked")
  private static <T extends Throwable> boolean sneak(Throwable thrown) throws T {
    throw (T) thrown;
  }

  private static void checkCheckedExceptions() {
    IOException checked = new IOException("from the callback");
    Runnable[] calls = {
      () -> PLAIN.forEachNicePosition(Word.of(ANNNAA), position -> sneak(checked)),
      () -> PLAIN.withProgress(done -> sneak(checked)).countNicePositions(Word.of(ANNNAA))
    };
    for (Runnable call : calls) {
      RuntimeException failure = failureOf(call);
      expect(failure instanceof UndeclaredThrowableException, failure);
      expect(failure.getCause() == checked, failure);
    }
  }
}
