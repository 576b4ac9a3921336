package dev.rolegate.it.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints the figures as Markdown. */
final class Report {
  private Report() {}

  static void table(String title, Object... columns) {
    System.out.println("\n### " + title + "\n");
    row(columns);
    System.out.println("|" + "---|".repeat((int) flat(columns).count()));
  }

  static void row(Object... cells) {
    System.out.println(
        flat(cells)
            .map(cell -> cell instanceof Double figure ? number(figure) : cell.toString())
            .collect(Collectors.joining(" | ", "| ", " |")));
  }

  static String number(double figure) {
    return String.format(
        Locale.ROOT,
        Math.abs(figure) >= 100 ? "%,.0f" : Math.abs(figure) >= 10 ? "%.1f" : "%.2f",
        figure);
  }

  /** Draws each contender's CPU time as a multiple of the first one's, for each case. */
  static void chart(Map<Case, List<Series>> cases, Path file) throws IOException {
    Map<String, String> colours =
        Map.of("nginx", "#8a94a6", "Rolegate", "#2563eb", "S3Proxy", "#d9a441");
    StringBuilder bars = new StringBuilder();
    int y = 44;
    for (Map.Entry<Case, List<Series>> each : cases.entrySet()) {
      bars.append(
          "<text x='16' y='%d' font-weight='bold'>%s</text>\n"
              .formatted(y + 13, each.getKey().label));
      for (Series series : each.getValue()) {
        double times =
            series.median(Series.Run::cpuMicros)
                / each.getValue().get(0).median(Series.Run::cpuMicros);
        long width = Math.round(110 * Math.min(times, 4));
        bars.append(
            "<text x='120' y='%2$d'>%3$s</text><rect x='190' y='%1$d' width='%4$d' height='16' fill='%5$s'/><text x='%6$d' y='%2$d'>%7$s×%8$s</text>\n"
                .formatted(
                    y,
                    y + 13,
                    series.contender.name(),
                    width,
                    colours.get(series.contender.name()),
                    196 + width,
                    number(times),
                    times > 4 ? " (cut)" : ""));
        y += 20;
      }
      y += 12;
    }
    Files.writeString(
        file,
        """
        <svg xmlns='http://www.w3.org/2000/svg' width='730' height='%d' font-family='sans-serif' font-size='13' fill='#1f2937'>
        <rect width='100%%' height='100%%' fill='#fff'/>
        <text x='16' y='24' font-size='15'>CPU time for one request, as a multiple of plain nginx's (less is better)</text>
        %s</svg>
        """
            .formatted(y, bars));
  }

  /** A list among the cells stands for several. */
  private static Stream<?> flat(Object[] cells) {
    return Stream.of(cells)
        .flatMap(cell -> cell instanceof List<?> several ? several.stream() : Stream.of(cell));
  }

  /** The median, with the least and the greatest in brackets if there are several. */
  static String spread(List<Double> figures) {
    List<String> sorted = figures.stream().sorted().map(Report::number).toList();
    return sorted.get(sorted.size() / 2)
        + (sorted.size() == 1
            ? ""
            : " (" + sorted.get(0) + "–" + sorted.get(sorted.size() - 1) + ")");
  }
}
