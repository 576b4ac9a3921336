package dev.rolegate.gateway.state;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.util.Set;
import javax.sql.DataSource;

/**
 * Keeps all of Flyway's work inside the caller's transaction. On its own, Flyway would commit the
 * migrations and their history separately on two connections. It would also change session settings
 * between transactions, and a pooler would pass those on to other clients.
 */
final class FlywayTransaction {
  private static final Set<String> LEFT_TO_THE_CALLER = Set.of("commit", "setAutoCommit", "close");

  private FlywayTransaction() {}

  static DataSource on(Connection connection) {
    Connection lent =
        proxy(
            Connection.class,
            (self, method, arguments) -> {
              try {
                return LEFT_TO_THE_CALLER.contains(method.getName())
                    ? null
                    : method.invoke(connection, arguments);
              } catch (InvocationTargetException e) {
                throw e.getTargetException();
              }
            });
    return proxy(
        DataSource.class,
        (self, method, arguments) ->
            method.getName().equals("getConnection") ? lent : method.invoke(lent, arguments));
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
