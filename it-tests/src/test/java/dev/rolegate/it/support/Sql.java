package dev.rolegate.it.support;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** Reads and writes a gateway's database behind its back. */
public final class Sql {
  private Sql() {}

  public static void run(String url, String sql) {
    Unchecked.run(
        () -> {
          try (Connection connection = DriverManager.getConnection(url);
              Statement statement = connection.createStatement()) {
            statement.execute(sql);
          }
        });
  }

  /** The first column of each row. */
  public static List<String> column(String url, String query) {
    return Unchecked.get(
        () -> {
          try (Connection connection = DriverManager.getConnection(url);
              Statement statement = connection.createStatement();
              ResultSet rows = statement.executeQuery(query)) {
            List<String> values = new ArrayList<>();
            while (rows.next()) {
              values.add(rows.getString(1));
            }
            return values;
          }
        });
  }
}
