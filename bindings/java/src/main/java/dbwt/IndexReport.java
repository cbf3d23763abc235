package dbwt;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.io.File;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What a check of aligners' indexes found: the findings of each index, the gravest first. */
public record IndexReport(List<Finding> findings) {
  /** What the JVM encodes the names of files in. */
  private static final String PATH_ENCODING = System.getProperty("sun.jnu.encoding", "UTF-8");

  /** Windows has its own encoding, and there the library takes UTF-8. */
  private static final String ENCODING = File.separatorChar == '/' ? PATH_ENCODING : "UTF-8";

  /** What a finding means for its index, in the order of the numbers in dbwt.h. */
  public enum Severity {
    /** The index is not sound. */
    FAULT,
    /** The index could not be judged. */
    OBSTACLE,
    WARNING,
    /** What was checked, or what was not. */
    NOTE
  }

  /**
   * A dbwt_finding. A string that does not apply is empty. A code, such as "missing", never
   * changes, and a remedy is a shell command.
   */
  public record Finding(
      Severity severity,
      long indexNumber,
      String index,
      String tool,
      String code,
      String file,
      String message,
      String remedy) {}

  /** Whether there is an index, and every check passed. */
  public boolean sound() {
    return problems().isEmpty();
  }

  /** Whether the indexes are known to be sound, or one is known not to be. */
  public boolean judged() {
    return sound() || findings.stream().anyMatch(one -> one.severity() == Severity.FAULT);
  }

  /** The faults and obstacles. */
  public List<Finding> problems() {
    return findings.stream().filter(one -> one.severity().compareTo(Severity.WARNING) < 0).toList();
  }

  static IndexReport of(Call call, Path path, Path reference) {
    List<Finding> findings = new ArrayList<>();
    Abi.Findings keep = (context, raw) -> call.guard(() -> findings.add(finding(raw)));
    byte[] name = Native.toByteArray(path.toString(), ENCODING);
    byte[] fasta = reference == null ? null : Native.toByteArray(reference.toString(), ENCODING);
    call.run(
        options -> {
          int status = Abi.LIBRARY.verifyIndex(name, fasta, keep, null, options);
          return status == Abi.NOT_SOUND || status == Abi.NOT_JUDGED ? Abi.OK : status;
        });
    Reference.reachabilityFence(keep);
    return new IndexReport(List.copyOf(findings));
  }

  private static Finding finding(Pointer raw) {
    Pointer[] strings = raw.getPointerArray(16, 6);
    return new Finding(
        Severity.values()[Math.min(raw.getInt(4), Severity.NOTE.ordinal())],
        raw.getLong(8),
        strings[0].getString(0, ENCODING),
        strings[1].getString(0, "UTF-8"),
        strings[2].getString(0, "UTF-8"),
        strings[3].getString(0, ENCODING),
        strings[4].getString(0, "UTF-8"),
        strings[5].getString(0, "UTF-8"));
  }
}
