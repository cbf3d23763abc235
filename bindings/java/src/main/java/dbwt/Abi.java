package dbwt;

import com.sun.jna.Callback;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.Structure;
import java.util.Map;

/** The part of dbwt.h that this binding uses. A size_t is a long, since dbwt is 64-bit only. */
interface Abi extends Library {
  /** Maps a name such as testPosition to dbwt_test_position. */
  com.sun.jna.FunctionMapper NAMES =
      (library, method) ->
          "dbwt_" + method.getName().replaceAll("[A-Z]", "_$0").toLowerCase(java.util.Locale.ROOT);

  Abi LIBRARY = Native.load("dbwt", Abi.class, Map.of(OPTION_FUNCTION_MAPPER, NAMES));

  int OK = 0;
  int NOT_SOUND = 10;
  int NOT_JUDGED = 11;
  int PRIMARY_INDEX = 1;
  int SENTINEL_LAST = 2;
  int ENCODING_BYTES = 0;
  int ENCODING_PACKED = 3;
  int ENCODING_BWA_BLOCKS = 5;

  /** A dbwt_progress_callback. */
  interface Progress extends Callback {
    int invoke(Pointer context, double fraction);
  }

  /** A dbwt_positions_callback. */
  interface Positions extends Callback {
    int invoke(Pointer context, Pointer positions, long count);
  }

  /** A dbwt_finding_callback. */
  interface Findings extends Callback {
    int invoke(Pointer context, Pointer finding);
  }

  /** A function like dbwt_invert. */
  interface Inverse {
    int apply(RawWord word, long position, Pointer text, long capacity, RawOptions options);
  }

  /** A function like dbwt_transform. */
  interface Forward {
    int apply(RawWord text, Pointer word, long capacity, long[] position, RawOptions options);
  }

  /** A dbwt_options. It states its size, so it stays valid when the library's grows. */
  @Structure.FieldOrder({
    "structSize", "flags", "threads", "engine", "rangeStart", "rangeCount", "memoryLimit",
    "workspace", "workspaceSize", "progress", "progressContext", "progressIntervalMs", "message",
    "messageSize", "memoryBudget"
  })
  final class RawOptions extends Structure {
    public int structSize;
    public int flags;
    public int threads;
    public int engine;
    public long rangeStart;
    public long rangeCount;
    public long memoryLimit;
    public Pointer workspace;
    public long workspaceSize;
    public Progress progress;
    public Pointer progressContext;
    public long progressIntervalMs;
    public Pointer message;
    public long messageSize;
    public long memoryBudget;
  }

  /** A dbwt_word. */
  @Structure.FieldOrder({"structSize", "encoding", "symbols", "length", "runLengths", "runCount"})
  final class RawWord extends Structure {
    public int structSize;
    public int encoding;
    public Pointer symbols;
    public long length;
    public Pointer runLengths;
    public long runCount;
  }

  int encodedSize(int encoding, long length, long[] bytes);

  int streamNicePositions(RawWord word, Positions callback, Pointer context, RawOptions options);

  int findNicePositions(
      RawWord word, Pointer positions, long capacity, long[] count, RawOptions options);

  int testPosition(RawWord word, long position, RawOptions options);

  int invert(RawWord word, long position, Pointer text, long capacity, RawOptions options);

  int transform(RawWord text, Pointer word, long capacity, long[] position, RawOptions options);

  int invertRotations(RawWord word, long position, Pointer text, long capacity, RawOptions options);

  int transformRotations(
      RawWord text, Pointer word, long capacity, long[] position, RawOptions options);

  int verifyIndex(
      byte[] path, byte[] reference, Findings callback, Pointer context, RawOptions options);

  int findBounds(RawWord word, long[] bounds, RawOptions options);
}
