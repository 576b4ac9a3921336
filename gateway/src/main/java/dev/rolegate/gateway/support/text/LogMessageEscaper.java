package dev.rolegate.gateway.support.text;

import ch.qos.logback.classic.pattern.ThrowableProxyConverter;
import ch.qos.logback.classic.spi.ILoggingEvent;
import java.util.stream.Collectors;

/**
 * Formats a log message, with any stack trace indented below it. Both may quote users' text, which
 * must not forge a line or control a terminal. logback.xml configures this class.
 */
public final class LogMessageEscaper extends ThrowableProxyConverter {
  @Override
  public String convert(ILoggingEvent event) {
    return ControlEscapes.inLine(String.valueOf(event.getFormattedMessage()))
        + super.convert(event)
            .lines()
            .map(line -> System.lineSeparator() + "\t" + ControlEscapes.inLine(line.strip()))
            .collect(Collectors.joining());
  }
}
