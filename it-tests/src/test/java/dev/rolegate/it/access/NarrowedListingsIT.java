package dev.rolegate.it.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawRequest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CommonPrefix;
import software.amazon.awssdk.services.s3.model.ListObjectsRequest;
import software.amazon.awssdk.services.s3.model.ListObjectsResponse;
import software.amazon.awssdk.services.s3.model.MultipartUpload;
import software.amazon.awssdk.services.s3.model.ObjectVersion;
import software.amazon.awssdk.services.s3.model.S3Object;

/**
 * A caller whose rules cover some paths sees those keys, the folders that lead to them, and no
 * more.
 */
class NarrowedListingsIT extends OnEveryStore {
  private static final List<String> PATHS =
      List.of("a/*", "b/c d/*", "b/é+%/k1", "c-?/b/*", "k*", "b/a/k");

  private static final Pattern VISIBLE =
      Pattern.compile("a/.*|b/c d/.*|b/é\\+%/k1|c-[^/]/b/.*|k.*|b/a/k");

  private static final List<String> FOLDERS = List.of("a", "a-", "b", "c d", "c-1", "c-2", "é+%");
  private static final List<String> NAMES = List.of("k", "k1", "z&z", "0");

  /** The four listings, each read to its end by the SDK's own paging. */
  private enum Kind {
    V1,
    V2,
    VERSIONS,
    UPLOADS
  }

  private record Ask(String prefix, String delimiter, String after, int page, String encoding) {}

  @ParameterizedTest
  @EnumSource
  void everyPagedResultIsTheFilteredFullListing(Kind kind) {
    if (kind == Kind.VERSIONS) {
      site.assume(Feature.VERSIONS);
      s3.putBucketVersioning(
          put -> put.bucket(bucket).versioningConfiguration(config -> config.status("Enabled")));
    } else if (kind == Kind.UPLOADS) {
      site.assume(Feature.UPLOAD_LISTINGS);
    }
    Random random = new Random(kind.name().hashCode());
    List<String> all = fill(kind, random);
    S3Client limited =
        gateway.s3(
            gateway
                .admin()
                .keyByRule(bucket, "storage.object-editor", PATHS.toArray(String[]::new)));

    for (int run = 0; run < 25; run++) {
      Ask ask =
          new Ask(
              pick(random, List.of("", "", "", "a", "a/", "b/", "b/c", "c-", "c-1/", "k")),
              pick(random, List.of("", "/", "/", "-", "/k")),
              random.nextInt(3) == 0 ? pick(random, all) : "",
              pick(random, List.of(1, 2, 7, 1000)),
              random.nextBoolean() ? "url" : null);
      assertThat(list(limited, kind, ask))
          .as("%s", ask)
          .containsExactlyInAnyOrderElementsOf(expected(all, ask));
    }
  }

  @Test
  void noPageNamesAHiddenKeyAndNoTokenWidensIt() {
    Stream.of("team-a/1", "team-a/2", "team-a-secret", "secret/1", "team-b/secret")
        .forEach(key -> put(key, "x"));
    Key key = gateway.admin().keyByRule(bucket, "storage.object-lister", "team-a/*");
    String admins =
        raw("GET", "?list-type=2&max-keys=1").send().all("NextContinuationToken").get(0);
    String forged =
        "rg1." + Base64.getUrlEncoder().withoutPadding().encodeToString("a".getBytes(UTF_8));

    for (String query :
        List.of(
            "?max-keys=1",
            "?delimiter=-",
            "?delimiter=/&max-keys=1",
            "?list-type=2&max-keys=1",
            "?list-type=2&start-after=s",
            "?list-type=2&continuation-token=" + forged)) {
      assertThat(raw("GET", query).key(key).send().ok().body())
          .as(query)
          .doesNotContain("secret", "team-b")
          .contains("team-");
    }
    assertThat(raw("GET", "?list-type=2&delimiter=/").key(key).send().all("KeyCount"))
        .containsExactly("1");
    assertRefused(
        "400 InvalidArgument",
        raw("GET", "?list-type=2&continuation-token=" + RawRequest.encode(admins)).key(key));
    assertRefused(
        "403 AccessDenied",
        raw("GET", "?prefix=team-b/").key(key),
        raw("GET", "?uploads&prefix=team-a-").key(key));
  }

  @Test
  void anonymousCallersListAndReadWhatIsPublic() {
    Stream.of("public/k", "private/k").forEach(key -> put(key, key));
    gateway
        .admin()
        .apply(
            "buckets: {%s: {policy: [{paths: [public/*], roles: [storage.viewer], anonymous: {}}]}}"
                .formatted(bucket))
        .ok();

    assertThat(raw("GET", "").key(null).send().all("Key")).containsExactly("public/k");
    assertThat(raw("GET", "/public/k").key(null).send().body()).isEqualTo("public/k");
    assertRefused(
        "403 AccessDenied", raw("GET", "/private/k").key(null), raw("PUT", "/public/k").key(null));
  }

  @Test
  void aParentFolderIsNoObjectWhateverTheStoreHolds() {
    Stream.of("home/", "home/ann/k", "other").forEach(key -> put(key, ""));
    Key key = gateway.admin().keyByRule(bucket, "storage.viewer", "home/ann/*");

    assertRefused(
        "404",
        raw("HEAD", "/home").key(key),
        raw("HEAD", "/home/").key(key),
        raw("HEAD", "/home/ann").key(key));
    assertRefused("403", raw("HEAD", "/other").key(key), raw("HEAD", "/absent").key(key));
    raw("HEAD", "").key(key).send().ok();
  }

  /**
   * Stores some keys, a few of them twice where the listing shows that, and returns each entry's
   * key.
   */
  private List<String> fill(Kind kind, Random random) {
    Set<String> keys =
        new TreeSet<>(
            List.of("b/é+%/k1", "b/é+%/k", "b/a/k", "b/a/k1", "c-1/b/k", "c-1/a/k", "b/c d/0"));
    while (keys.size() < 40) {
      String folders =
          Stream.generate(() -> pick(random, FOLDERS) + "/")
              .limit(random.nextInt(3))
              .collect(Collectors.joining());
      keys.add(folders + pick(random, NAMES));
    }
    List<String> all = new ArrayList<>(keys);
    if (kind == Kind.VERSIONS || kind == Kind.UPLOADS) {
      keys.stream().filter(key -> random.nextInt(3) == 0).forEach(all::add);
    }
    for (String key : all) {
      if (kind == Kind.UPLOADS) {
        s3.createMultipartUpload(create -> create.bucket(bucket).key(key));
      } else {
        put(key, "x");
      }
    }
    return all;
  }

  private static List<String> expected(List<String> all, Ask ask) {
    UnaryOperator<String> shown =
        key -> {
          int at =
              ask.delimiter().isEmpty() || !key.startsWith(ask.prefix())
                  ? -1
                  : key.indexOf(ask.delimiter(), ask.prefix().length());
          return at < 0 ? key : key.substring(0, at + ask.delimiter().length()) + "...";
        };
    Set<String> folders = new HashSet<>(Set.of(shown.apply(ask.after())));
    return all.stream()
        .filter(
            key ->
                VISIBLE.matcher(key).matches()
                    && key.startsWith(ask.prefix())
                    && key.compareTo(ask.after()) > 0)
        .map(shown)
        .filter(name -> !name.endsWith("...") || folders.add(name))
        .toList();
  }

  private List<String> list(S3Client client, Kind kind, Ask ask) {
    List<String> names = new ArrayList<>();
    BiConsumer<Stream<String>, List<CommonPrefix>> page =
        (keys, folders) -> {
          List<String> entries =
              Stream.concat(keys, folders.stream().map(folder -> folder.prefix() + "...")).toList();
          assertThat(entries).hasSizeLessThanOrEqualTo(ask.page());
          names.addAll(entries);
          assertThat(names).as("a listing that ends").hasSizeLessThan(100);
        };
    switch (kind) {
      case V1 -> {
        for (String marker = ask.after(); marker != null; ) {
          ListObjectsResponse answer =
              client.listObjects(
                  ListObjectsRequest.builder()
                      .bucket(bucket)
                      .prefix(ask.prefix())
                      .delimiter(ask.delimiter())
                      .marker(marker)
                      .maxKeys(ask.page())
                      .encodingType(ask.encoding())
                      .build());
          page.accept(answer.contents().stream().map(S3Object::key), answer.commonPrefixes());
          marker = answer.isTruncated() ? answer.nextMarker() : null;
        }
      }
      case V2 ->
          client
              .listObjectsV2Paginator(
                  list ->
                      list.bucket(bucket)
                          .prefix(ask.prefix())
                          .delimiter(ask.delimiter())
                          .startAfter(ask.after())
                          .maxKeys(ask.page())
                          .encodingType(ask.encoding()))
              .forEach(
                  answer ->
                      page.accept(
                          answer.contents().stream().map(S3Object::key), answer.commonPrefixes()));
      case VERSIONS ->
          client
              .listObjectVersionsPaginator(
                  list ->
                      list.bucket(bucket)
                          .prefix(ask.prefix())
                          .delimiter(ask.delimiter())
                          .keyMarker(ask.after())
                          .maxKeys(ask.page())
                          .encodingType(ask.encoding()))
              .forEach(
                  answer ->
                      page.accept(
                          answer.versions().stream().map(ObjectVersion::key),
                          answer.commonPrefixes()));
      case UPLOADS ->
          client
              .listMultipartUploadsPaginator(
                  list ->
                      list.bucket(bucket)
                          .prefix(ask.prefix())
                          .delimiter(ask.delimiter())
                          .keyMarker(ask.after())
                          .maxUploads(ask.page())
                          .encodingType(ask.encoding()))
              .forEach(
                  answer ->
                      page.accept(
                          answer.uploads().stream().map(MultipartUpload::key),
                          answer.commonPrefixes()));
    }
    return names;
  }

  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  @Test
  void noUploadOfAnotherBucketIsListed() {
    gateway.raw("POST", "/" + gateway.admin().newBucket() + "/team/foreign?uploads").send().ok();
    raw("POST", "/team/own?uploads").send().ok();

    for (Key key :
        List.of(
            gateway.adminKey(),
            gateway.admin().keyByRule(bucket, "storage.object-editor", "team/*"))) {
      assertThat(raw("GET", "?uploads").key(key).send().all("Key")).containsExactly("team/own");
    }
  }

  @Test
  void hiddenUploadsThatTheStoreListsFirstDoNotHideAVisibleOne() {
    site.assume(Feature.UPLOAD_LISTINGS);
    Stream.concat(
            Stream.of("report", "report-0-own"),
            IntStream.range(1, 1002).mapToObj(n -> "report-" + n))
        .parallel()
        .forEach(key -> raw("POST", "/" + key + "?uploads").send().ok());
    Key key = gateway.admin().keyByRule(bucket, "storage.object-editor", "report", "report-0-*");

    assertThat(raw("GET", "?uploads").key(key).send().all("Key"))
        .containsExactly("report", "report-0-own");
  }
}
