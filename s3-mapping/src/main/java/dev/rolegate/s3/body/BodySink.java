package dev.rolegate.s3.body;

/** Receives the ranges of the input buffer that are content, so that they need not be copied. */
@FunctionalInterface
public interface BodySink {
  void content(int start, int end);
}
