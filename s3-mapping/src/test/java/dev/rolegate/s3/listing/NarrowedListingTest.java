package dev.rolegate.s3.listing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.RulePath;
import dev.rolegate.s3.Requests;
import dev.rolegate.s3.answer.UploadIds;
import dev.rolegate.s3.http.Query;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.xml.XmlText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class NarrowedListingTest {
  private static final List<String> LETTERS =
      List.of(
          "a",
          "a",
          "b",
          "b",
          "/",
          "/",
          "-",
          " ",
          "+",
          "%",
          "<",
          "\u0001",
          "\uf000",
          "😀",
          Character.toString(Character.MAX_CODE_POINT));
  private static final List<String> QUERIES =
      List.of("?", "?list-type=2&", "?versions&", "?uploads&");

  private final List<Map<String, String>> calls = new ArrayList<>();

  private String page(
      String query,
      Map<String, String> parameters,
      List<String> paths,
      ModelStore store,
      int storePage) {
    Operation operation = Requests.operation("GET /b" + query + Query.canonical(parameters));
    NarrowedListing listing =
        new NarrowedListing(operation, paths.stream().map(RulePath::new).toList());
    for (Optional<Map<String, String>> call = listing.nextCall();
        call.isPresent();
        call = listing.nextCall()) {
      calls.add(call.get());
      listing.take(store.answer(Dialect.of(operation.type()), call.get(), storePage));
    }
    return listing.document();
  }

  private static ModelStore storeOf(Stream<String> keys) {
    return new ModelStore(keys.map(key -> new ModelStore.Item(key, "", false)).toList());
  }

  @Property(tries = 5000, seed = "20261220")
  void eachPageIsThatOfABucketWithOnlyTheVisibleKeys(@ForAll long seed) {
    Random random = new Random(seed);
    int alphabet = random.nextBoolean() ? 6 : LETTERS.size();
    IntFunction<String> text =
        most ->
            random
                .ints(random.nextInt(most + 1), 0, alphabet)
                .mapToObj(LETTERS::get)
                .collect(Collectors.joining());
    Dialect dialect = List.of(Dialect.values()).get(random.nextInt(4));
    List<ModelStore.Item> items =
        Stream.generate(() -> text.apply(5))
            .limit(150)
            .filter(key -> !key.isEmpty())
            .map(
                key ->
                    new ModelStore.Item(
                        key, dialect.hasIds() ? "v" + random.nextInt(4) : "", false))
            .distinct()
            .toList();
    List<String> paths =
        Stream.generate(
                () ->
                    text.apply(2)
                        + (random.nextInt(3) == 0 ? "?" + text.apply(1) : text.apply(1))
                        + (random.nextInt(3) == 0 ? "" : "*"))
            .filter(path -> !path.isEmpty() && !path.equals("*"))
            .limit(1 + random.nextInt(6))
            .toList();
    Pattern visible =
        Pattern.compile(
            paths.stream()
                .map(
                    path -> Pattern.quote(path).replace("?", "\\E[^/]\\Q").replace("*", "\\E.*\\Q"))
                .collect(Collectors.joining("|")));
    String prefix = random.nextBoolean() ? "" : text.apply(2);
    String delimiter = random.nextBoolean() ? "/" : text.apply(2);
    String marker = random.nextBoolean() ? "" : text.apply(3);
    int max = 1 + random.nextInt(random.nextBoolean() ? 3 : 60);
    List<ModelStore.Item> expected =
        new ModelStore(
                items.stream().filter(item -> visible.matcher(item.name()).matches()).toList())
            .list(prefix, delimiter, marker, "");
    Map<String, String> parameters =
        new HashMap<>(
            Map.of(
                "prefix",
                prefix,
                "delimiter",
                delimiter,
                dialect.markerParameter,
                marker,
                dialect.maxParameter,
                Integer.toString(max),
                "encoding-type",
                random.nextBoolean() ? "url" : ""));

    for (int at = 0; at == 0 || at < expected.size(); at += max) {
      String document =
          page(
              QUERIES.get(List.of(Dialect.values()).indexOf(dialect)),
              parameters,
              paths,
              new ModelStore(items),
              1 + random.nextInt(9));
      StorePage page = StorePage.parse(dialect, document);

      assertThat(page.entries())
          .as("%s of %s", parameters, paths)
          .map(entry -> new ModelStore.Item(entry.name(), entry.position().id(), entry.isFolder()))
          .isEqualTo(expected.subList(at, Math.min(expected.size(), at + max)));
      assertThat(page.truncated()).isEqualTo(at + max < expected.size());
      if (dialect == Dialect.V2) {
        parameters.put("continuation-token", page.next().id());
      } else {
        String id = page.next().id();
        parameters.put(dialect.markerParameter, page.next().key());
        parameters.put(
            dialect.idParameter,
            dialect == Dialect.UPLOADS && !id.isEmpty()
                ? new UploadIds(new byte[32]).forClient(new Id("b"), "", id)
                : id);
      }
    }
  }

  /** MinIO takes a prefix for a whole key, and without one lists every upload by age. */
  @Property(tries = 500, seed = "20261221")
  void uploadsAreFoundOnAStoreThatKnowsNoPrefixes(@ForAll long seed) {
    Random random = new Random(seed);
    List<ModelStore.Item> byAge =
        IntStream.range(10, 40)
            .mapToObj(
                age ->
                    new ModelStore.Item(
                        random
                            .ints(1 + random.nextInt(3), 0, 6)
                            .mapToObj(LETTERS::get)
                            .collect(Collectors.joining()),
                        "u" + age,
                        false))
            .toList();
    List<RulePath> paths =
        Stream.of("a*", "b/*", "b", "/?")
            .filter(path -> path.equals("b/*") || random.nextBoolean())
            .map(RulePath::new)
            .toList();
    String delimiter = random.nextBoolean() ? "/" : "";
    Map<String, String> parameters =
        new HashMap<>(
            Map.of("delimiter", delimiter, "max-uploads", Integer.toString(1 + random.nextInt(8))));
    List<ModelStore.Item> listed = new ArrayList<>();

    for (boolean more = true; more; ) {
      NarrowedListing listing =
          new NarrowedListing(
              Requests.operation("GET /b?uploads&" + Query.canonical(parameters)), paths);
      for (Optional<Map<String, String>> call = listing.nextCall();
          call.isPresent();
          call = listing.nextCall()) {
        String key = call.get().getOrDefault("prefix", "");
        String marker = key.isEmpty() ? "" : call.get().getOrDefault("upload-id-marker", "");
        listing.take(
            byAge.stream()
                .filter(
                    item ->
                        (key.isEmpty() || item.name().equals(key))
                            && item.id().compareTo(marker) > 0)
                .map(
                    item ->
                        "<Upload><Key>"
                            + item.name()
                            + "</Key><UploadId>"
                            + item.id()
                            + "</UploadId></Upload>")
                .collect(Collectors.joining("", "<R><IsTruncated>false</IsTruncated>", "</R>")));
      }
      StorePage page = StorePage.parse(Dialect.UPLOADS, listing.document());
      page.entries()
          .forEach(
              entry ->
                  listed.add(
                      new ModelStore.Item(entry.name(), entry.position().id(), entry.isFolder())));
      assertThat(listed).doesNotHaveDuplicates();
      more = page.truncated();
      parameters.put("key-marker", page.next().key());
      parameters.put(
          "upload-id-marker",
          page.next().id().isEmpty()
              ? ""
              : new UploadIds(new byte[32]).forClient(new Id("b"), "", page.next().id()));
    }

    assertThat(listed)
        .as("%s of %s", parameters, paths)
        .isEqualTo(
            new ModelStore(
                    byAge.stream()
                        .filter(item -> paths.stream().anyMatch(path -> path.covers(item.name())))
                        .toList())
                .list("", delimiter, "", ""));
  }

  @Test
  void hiddenKeysCostNoCallsEvenBesideAWildcard() {
    List<String> paths = List.of("m/one", "m/team/*", "team-?/*");
    List<String> own = List.of("m/one", "m/team/a", "team-a/x", "team-z/x");
    List<Integer> counts = new ArrayList<>();
    for (int hidden : List.of(2000, 20_000)) {
      Stream<String> others =
          Stream.of("a/", "m/one-", "m/teams/", "team-all/", "z")
              .flatMap(start -> IntStream.range(0, hidden).mapToObj(i -> start + i));
      calls.clear();

      assertThat(
              XmlText.contents(
                  page("?", Map.of(), paths, storeOf(Stream.concat(own.stream(), others)), 1000),
                  "Key"))
          .isEqualTo(own);
      counts.add(calls.size());
    }
    assertThat(counts).containsExactly(4, 4);
  }

  @Test
  void theStoreNeverHearsOfADotSegment() {
    String page =
        page(
            "?",
            Map.of(),
            List.of("../other/*", "a/../*", "home/.*"),
            storeOf(Stream.of("home/.profile", "home/b")),
            1000);

    assertThat(XmlText.contents(page, "Key")).containsExactly("home/.profile");
    assertThat(calls).map(call -> call.get("prefix")).containsExactly("home/");
  }

  @Test
  void manyEmptyRangesEndAPageEarlyOrRefuseIt() {
    List<String> paths = IntStream.range(10_000, 20_002).mapToObj(i -> i + "/*").toList();

    assertThat(page("?", Map.of(), paths, storeOf(Stream.of("10005/k")), 1000))
        .contains("<IsTruncated>true<", "<NextMarker>10005/k<");
    assertThat(calls).hasSize(1000);
    assertThat(Requests.refusal(() -> page("?", Map.of(), paths, storeOf(Stream.of()), 1000)))
        .isEqualTo("503 SlowDown");
  }

  @Test
  void aStoreThatIgnoresWhatItIsAskedShowsNothingHidden() {
    NarrowedListing listing =
        new NarrowedListing(Requests.operation("GET /b?delimiter=/"), List.of(new RulePath("a/*")));
    assertThat(listing.nextCall()).isPresent();

    listing.take(
        "<R><IsTruncated>false</IsTruncated><NextMarker>secret</NextMarker><Contents><Key>secret</Key></Contents><CommonPrefixes><Prefix>secret/</Prefix></CommonPrefixes></R>");

    assertThat(listing.nextCall()).isEmpty();
    assertThat(listing.document()).doesNotContain("secret");
  }
}
