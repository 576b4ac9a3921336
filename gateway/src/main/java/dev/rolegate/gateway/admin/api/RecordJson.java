package dev.rolegate.gateway.admin.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.support.text.DocumentValue;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The API's records as JSON in snake_case. A component that is not {@code @Nullable} is required.
 */
final class RecordJson {
  private static final PropertyNamingStrategies.SnakeCaseStrategy SNAKE_CASE =
      new PropertyNamingStrategies.SnakeCaseStrategy();
  private static final ObjectMapper JSON =
      new ObjectMapper()
          .setPropertyNamingStrategy(SNAKE_CASE)
          .registerModule(
              new SimpleModule()
                  .addSerializer(Instant.class, ToStringSerializer.instance)
                  .addSerializer(Id.class, ToStringSerializer.instance));

  private RecordJson() {}

  static JsonNode toJson(Object value) {
    return JSON.valueToTree(value);
  }

  static String nameOf(RecordComponent component) {
    return SNAKE_CASE.translate(component.getName());
  }

  static boolean isOptional(RecordComponent component) {
    return component.getAnnotatedType().isAnnotationPresent(Nullable.class);
  }

  /** Reads a body strictly. A {@link DocumentValue} takes it as it is. */
  static <B> B read(DocumentValue body, Class<B> type) {
    if (type == DocumentValue.class) {
      return type.cast(body);
    }
    RecordComponent[] components = type.getRecordComponents();
    body.allowOnly(Stream.of(components).map(RecordJson::nameOf).toArray(String[]::new));
    try {
      Constructor<B> constructor =
          type.getDeclaredConstructor(
              Stream.of(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
      return constructor.newInstance(
          Stream.of(components).map(component -> field(body, component)).toArray());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  private static @Nullable Object field(DocumentValue body, RecordComponent component) {
    String name = nameOf(component);
    DocumentValue value = body.get(name);
    Class<?> type = component.getType();
    if (!isOptional(component) && !body.has(name)) {
      throw value.invalid("\"" + name + "\" is missing");
    }
    if (type == DocumentValue.class) {
      return value;
    }
    if (type == Expiry.class) {
      return new Expiry(value.optionalInstant().orElse(null));
    }
    if (value.isAbsent() && isOptional(component)) {
      return null;
    }
    if (type == Instant.class) {
      return value.optionalInstant().orElse(null);
    }
    if (type == Duration.class) {
      if (!value.text().matches("[0-9]{1,9}")) {
        throw value.invalid(
            "\"" + name + "\" must be a number of seconds, at most 999999999 (31 years)");
      }
      return Duration.ofSeconds(Long.parseLong(value.text()));
    }
    if (type == Long.class) {
      if (!value.text().matches("[0-9]{1,12}")) {
        throw value.invalid("\"" + name + "\" must be a whole number");
      }
      return Long.valueOf(value.text());
    }
    if (type == boolean.class || type == Boolean.class) {
      return !value.text().isEmpty() && value.isTrue();
    }
    return type == List.class
        ? value.items().stream().map(DocumentValue::text).toList()
        : value.text();
  }

  /** An expiry that an update must state, even if as null. Omitting it must not remove it. */
  record Expiry(@Nullable Instant at) {}
}
