package dev.rolegate.s3.listing;

import dev.rolegate.authz.model.RulePath;
import dev.rolegate.s3.answer.UploadIds;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.operation.OperationType;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One page of a listing, as it would be if the bucket held only the caller's keys. It walks the
 * ranges of the caller's paths in order: {@link #nextCall} says what to ask the store, and {@link
 * #take} reads the answer. Every name is checked again here, whatever the store was asked.
 */
public final class NarrowedListing {
  private static final int MAX_ENTRIES = 1000;

  /** After this many calls a page ends early, if it has an entry to continue from. */
  private static final int ENOUGH_CALLS = 1000;

  private static final int MAX_CALLS = 10_000;

  private final Operation operation;
  private final Dialect dialect;
  private final String prefix;
  private final String delimiter;
  private final int max;
  private final Position start;
  private final Deque<Range> ranges;
  private final List<Entry> found = new ArrayList<>();

  /** The folder that the page has last shown, or that it starts in. */
  private String lastFolder;

  private Position cursor;
  private String storeToken = "";

  /**
   * Whether the cursor is at a hidden upload that comes before the range's own, and where it was
   * before.
   */
  private boolean amongStrays;

  private Position beforeStrays = new Position("", "");
  private int calls;
  private boolean endedEarly;

  /** The listing of versions that this listing of objects stands in for, if any. */
  private @Nullable Operation asVersions;

  private final @Nullable UploadsWithoutPrefix withoutPrefix;

  public NarrowedListing(Operation operation, List<RulePath> paths) {
    this.operation = operation;
    this.dialect = Dialect.of(operation.type());
    this.prefix = parameter("prefix");
    this.delimiter = parameter("delimiter");
    this.max =
        (int)
            Math.min(
                MAX_ENTRIES,
                Long.parseLong(operation.parameters().getOrDefault(dialect.maxParameter, "1000")));
    this.ranges = new ArrayDeque<>(max == 0 ? List.of() : Range.of(paths, prefix));
    this.start = start();
    this.lastFolder = folderOf(start.key());
    this.cursor = lastFolder.isEmpty() ? start : new Position(KeyOrder.past(lastFolder), "");
    this.withoutPrefix =
        dialect == Dialect.UPLOADS ? new UploadsWithoutPrefix(List.copyOf(ranges), start) : null;
  }

  /**
   * ListObjectVersions for a store without versions: each object is its own {@code null} version.
   */
  public static NarrowedListing ofNullVersions(Operation versions, List<RulePath> paths) {
    Map<String, String> parameters = new HashMap<>(versions.parameters());
    parameters.put("marker", parameters.getOrDefault("key-marker", ""));
    NarrowedListing listing =
        new NarrowedListing(
            new Operation(
                OperationType.LIST_OBJECTS,
                versions.bucket(),
                "",
                parameters,
                Map.of(),
                null,
                versions.payload(),
                Map.of()),
            paths);
    listing.asVersions = versions;
    return listing;
  }

  /** Whether the operation continues a narrowed listing, with a token that no store would know. */
  public static boolean isContinuedBy(Operation operation) {
    return Position.isToken(operation.parameters().getOrDefault(Dialect.TOKEN_PARAMETER, ""));
  }

  /** The parameters of the next listing to ask of the store; nothing once the page is known. */
  public Optional<Map<String, String>> nextCall() {
    while (!ranges.isEmpty() && isSpent(ranges.element())) {
      ranges.remove();
    }
    endedEarly = !ranges.isEmpty() && calls >= ENOUGH_CALLS && !found.isEmpty();
    if (ranges.isEmpty() || found.size() > max || endedEarly) {
      return withoutPrefix == null ? Optional.empty() : withoutPrefix.nextCall();
    }
    if (++calls > MAX_CALLS) {
      throw ErrorCode.SLOW_DOWN.because(
          "Your paths take over "
              + MAX_CALLS
              + " calls to the store to list: name a longer prefix.");
    }
    return Optional.of(call(ranges.element()));
  }

  /** Reads the store's answer to the last call, and returns how many chars are now held. */
  public int take(String document) {
    StorePage page = StorePage.parse(dialect, document);
    if (withoutPrefix != null && withoutPrefix.isAsking()) {
      withoutPrefix.take(page).ifPresent(this::startOver);
      return found.stream().mapToInt(Entry::chars).sum() + withoutPrefix.chars();
    }
    Range range = ranges.element();
    if (withoutPrefix != null) {
      withoutPrefix.note(range, page);
    }
    page.entries().stream()
        .filter(entry -> shows(range, entry))
        .takeWhile(entry -> found.size() <= max)
        .forEach(this::add);
    boolean wasAmongStrays = amongStrays;
    amongStrays = page.truncated() && endsAmongStrays(range, page);
    if (amongStrays && !wasAmongStrays) {
      beforeStrays = cursor;
    }
    Optional<Position> next = page.truncated() ? after(range, page) : Optional.empty();
    if (next.isEmpty() && wasAmongStrays) {
      cursor = beforeStrays;
    }
    String token = next.isPresent() && next.get().equals(cursor) ? page.next().id() : "";
    if (next.isEmpty()) {
      ranges.remove();
    } else if (next.get().equals(cursor) && (dialect != Dialect.V2 || token.equals(storeToken))) {
      throw ErrorCode.BAD_GATEWAY.because(
          "The store's listing does not advance from page to page.");
    } else {
      cursor = next.get();
    }
    storeToken = token;
    return found.stream().mapToInt(Entry::chars).sum();
  }

  /** The page as a store would write it, with the store's own accounts and upload ids. */
  public String document() {
    List<Entry> page = found.subList(0, Math.min(max, found.size()));
    boolean truncated = found.size() > max || endedEarly;
    return asVersions == null
        ? new PageWriter(operation, dialect, max).write(page, truncated)
        : new PageWriter(asVersions, Dialect.VERSIONS, max)
            .write(page.stream().map(Entry::asNullVersion).toList(), truncated);
  }

  /** Makes the page anew from all of the caller's uploads after its start. */
  private void startOver(List<Entry> uploads) {
    found.clear();
    ranges.clear();
    lastFolder = folderOf(start.key());
    uploads.stream().takeWhile(entry -> found.size() <= max).forEach(this::add);
  }

  private Position start() {
    String token = parameter(Dialect.TOKEN_PARAMETER);
    if (!token.isEmpty()) {
      return Position.ofToken(token);
    }
    String key = parameter(dialect.markerParameter);
    String id = parameter(dialect.idParameter);
    // The store's response to an id under a hidden key could reveal that the key exists.
    return ranges.stream().noneMatch(range -> range.shows(key))
        ? new Position(key, "")
        : new Position(key, dialect == Dialect.UPLOADS ? UploadIds.markerForStore(id) : id);
  }

  private boolean isSpent(Range range) {
    if (!lastFolder.isEmpty() && range.start().startsWith(lastFolder)) {
      return true;
    }
    if (amongStrays) {
      return false;
    }
    return range.holds(cursor.key())
        ? range.kind() == Range.Kind.SINGLE && cursor.id().isEmpty()
        : KeyOrder.compare(range.start(), cursor.key()) < 0;
  }

  private Map<String, String> call(Range range) {
    boolean open = range.kind() == Range.Kind.OPEN;
    boolean oneFolder = !folderOf(range.start()).isEmpty();
    // Every store knows this delimiter. Any other is applied here alone, as is that of uploads,
    // whose folders Ceph RGW misspells.
    boolean storeFolds = open && !oneFolder && delimiter.equals("/") && dialect != Dialect.UPLOADS;
    int size = Math.min(MAX_ENTRIES, max + 1 - found.size());
    if (range.kind() == Range.Kind.SINGLE ? !dialect.hasIds() : open && oneFolder) {
      size = 1;
    } else if (!storeFolds && !(open && delimiter.isEmpty())) {
      size = MAX_ENTRIES;
    }

    Map<String, String> call = new HashMap<>();
    call.put("prefix", range.start());
    // Ceph RGW orders and matches uploads by key and id together, so strays can come first.
    call.put(
        dialect.maxParameter, Integer.toString(dialect == Dialect.UPLOADS ? MAX_ENTRIES : size));
    call.put("delimiter", storeFolds ? delimiter : "");
    call.put("encoding-type", dialect == Dialect.UPLOADS ? "" : "url");
    call.put("fetch-owner", parameter("fetch-owner"));
    call.put(Dialect.TOKEN_PARAMETER, storeToken);
    if (storeToken.isEmpty() && (range.holds(cursor.key()) || amongStrays)) {
      call.put(dialect.markerParameter, cursor.key());
      call.put(dialect.idParameter, cursor.id());
    }
    call.values().removeIf(String::isEmpty);
    String subresource = operation.type().subresource();
    if (!subresource.isEmpty()) {
      call.put(subresource, parameter(subresource));
    }
    return call;
  }

  private boolean shows(Range range, Entry entry) {
    if (entry.isFolder()) {
      return range.kind() == Range.Kind.OPEN
          && range.holds(entry.name())
          && !folderOf(entry.name()).isEmpty();
    }
    // Ceph RGW lists the marker's own uploads again.
    return range.shows(entry.name()) && !(start.id().isEmpty() && entry.name().equals(start.key()));
  }

  /**
   * Ceph RGW orders uploads as {@code KEY.ID}, so those of {@code a-1} come before those of {@code
   * a}.
   */
  private boolean endsAmongStrays(Range range, StorePage page) {
    if (dialect != Dialect.UPLOADS
        || range.kind() != Range.Kind.SINGLE
        || page.entries().isEmpty()) {
      return false;
    }
    String last = page.entries().get(page.entries().size() - 1).name();
    return !last.equals(range.start()) && KeyOrder.compare(last, range.start() + ".3") < 0;
  }

  private void add(Entry entry) {
    String folder = folderOf(entry.name());
    if (folder.isEmpty()) {
      found.add(entry);
    } else if (!folder.equals(lastFolder)) {
      found.add(Entry.folder(folder));
      lastFolder = folder;
    }
  }

  /** Where the range goes on after a truncated page, if it does. */
  private Optional<Position> after(Range range, StorePage page) {
    if (page.entries().isEmpty()) {
      return Optional.of(dialect == Dialect.V2 ? cursor : page.next())
          .filter(next -> dialect == Dialect.V2 || range.holds(next.key()));
    }
    Position last = page.entries().get(page.entries().size() - 1).position();
    if (amongStrays) {
      return Optional.of(last);
    }
    Optional<String> skip;
    if (!lastFolder.isEmpty() && last.key().startsWith(lastFolder)) {
      skip = Optional.of(KeyOrder.past(lastFolder));
    } else {
      skip = range.shows(last.key()) ? Optional.of(last.key()) : range.skipFrom(last.key());
    }
    // A marker beyond the range would pass over the start of the next one.
    return skip.filter(range::holds)
        .map(key -> KeyOrder.compare(key, last.key()) > 0 ? new Position(key, "") : last);
  }

  /** The folder that the key is shown as, or the empty string. */
  private String folderOf(String key) {
    int at =
        delimiter.isEmpty() || !key.startsWith(prefix)
            ? -1
            : key.indexOf(delimiter, prefix.length());
    return at < 0 ? "" : key.substring(0, at + delimiter.length());
  }

  private String parameter(String name) {
    return operation.parameters().getOrDefault(name, "");
  }
}
