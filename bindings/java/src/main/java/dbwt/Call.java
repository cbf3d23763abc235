package dbwt;

import com.sun.jna.Memory;
import java.lang.ref.Reference;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.function.BooleanSupplier;
import java.util.function.DoublePredicate;
import java.util.function.ToIntBiFunction;
import java.util.function.ToIntFunction;

/** One call into the library. It keeps exceptions from crossing native frames. */
final class Call {
  private static final int MESSAGE_BYTES = 256;
  private static final int REPORT_INTERVAL_MS = 50;

  final Abi.RawOptions options = new Abi.RawOptions();
  private Throwable thrown;

  Call(DoublePredicate progress) {
    options.structSize = options.size();
    options.progressIntervalMs = REPORT_INTERVAL_MS;
    options.progress =
        (context, fraction) ->
            guard(() -> !Thread.currentThread().isInterrupted() && progress.test(fraction));
  }

  /** Runs a callback that returns true to go on, and gives the library's answer for that. */
  int guard(BooleanSupplier callback) {
    try {
      return callback.getAsBoolean() ? 0 : 1;
    } catch (Throwable failure) {
      // Other JVM languages throw checked exceptions without declaring them.
      thrown = failure;
      return 1;
    }
  }

  void run(Word word, ToIntBiFunction<Abi.RawWord, Abi.RawOptions> function) {
    try {
      run(given -> word.lend(raw -> function.applyAsInt(raw, given)));
    } finally {
      // Native code holds the only other reference to the word's memory.
      Reference.reachabilityFence(word);
    }
  }

  void run(ToIntFunction<Abi.RawOptions> function) {
    try (Memory message = new Memory(MESSAGE_BYTES)) {
      message.clear();
      options.message = message;
      options.messageSize = MESSAGE_BYTES;
      int status = function.applyAsInt(options);
      if (thrown instanceof Error error) {
        throw error;
      } else if (thrown instanceof RuntimeException exception) {
        throw exception;
      } else if (thrown != null) {
        throw new UndeclaredThrowableException(thrown);
      } else if (status != Abi.OK) {
        throw new DbwtException(DbwtException.Status.of(status), message.getString(0, "UTF-8"));
      }
    } finally {
      // Native code holds the only other reference to the callback.
      Reference.reachabilityFence(this);
    }
  }
}
