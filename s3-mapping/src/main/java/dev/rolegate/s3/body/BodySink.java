package dev.rolegate.s3.body;

/** Told which bytes of the buffer being fed are content, so that they need no copy. */
@FunctionalInterface
public interface BodySink {
  void content(int start, int end);
}
