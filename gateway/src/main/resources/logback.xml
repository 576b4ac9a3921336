<configuration>
  <statusListener class="ch.qos.logback.core.status.NopStatusListener"/>
  <conversionRule conversionWord="escaped" class="dev.rolegate.gateway.support.text.LogMessageEscaper"/>

  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%d{"yyyy-MM-dd'T'HH:mm:ss.SSSXXX"} %-5level %escaped%n</pattern>
      <charset>UTF-8</charset>
    </encoder>
  </appender>

  <!-- An event loop never waits for the log: past 4,096 waiting lines, new ones are dropped. -->
  <appender name="queue" class="ch.qos.logback.classic.AsyncAppender">
    <queueSize>4096</queueSize>
    <neverBlock>true</neverBlock>
    <appender-ref ref="stderr"/>
  </appender>

  <!-- The log level applies to Rolegate alone: libraries log headers and signatures at theirs. -->
  <logger name="dev.rolegate" level="${rolegate.log-level:-INFO}"/>

  <!-- These log what they also throw, and the gateway reports that in its own words. -->
  <logger name="com.zaxxer.hikari" level="OFF"/>
  <logger name="org.flywaydb" level="OFF"/>
  <logger name="org.gaul.s3proxy" level="OFF"/>
  <logger name="org.gaul.shaded" level="ERROR"/>
  <logger name="software.amazon.awssdk" level="ERROR"/>

  <root level="WARN">
    <appender-ref ref="queue"/>
  </root>
</configuration>
