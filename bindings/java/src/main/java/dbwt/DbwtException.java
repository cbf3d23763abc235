package dbwt;

/** A call into the library failed. */
public final class DbwtException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The statuses of dbwt.h, in the order of their numbers from 1 on. */
  public enum Status {
    INVALID_ARGUMENT,
    OUTPUT_TOO_SMALL,
    WORKSPACE_TOO_SMALL,
    OUT_OF_MEMORY,
    CANCELLED,
    NOT_NICE,
    INTERNAL_ERROR,
    INVALID_WORD,
    TOO_LARGE,
    /** One that a later version of the library added. */
    UNKNOWN;

    static Status of(int number) {
      return values()[Math.min(number - 1, UNKNOWN.ordinal())];
    }
  }

  private final Status status;

  DbwtException(Status status, String message) {
    super(message);
    this.status = status;
  }

  /** What kind of failure this is. */
  public Status status() {
    return status;
  }
}
