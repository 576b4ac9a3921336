package dev.rolegate.gateway.store;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.PercentCoding;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.s3.model.EncodingType;
import software.amazon.awssdk.services.s3.model.ListMultipartUploadsResponse;
import software.amazon.awssdk.services.s3.model.ListObjectVersionsResponse;
import software.amazon.awssdk.services.s3.model.ListObjectsResponse;

/** Reads one bucket's listings a page at a time, whatever its keys hold. Every method blocks. */
record StoreListings(SdkCalls calls, String bucket) {
  /**
   * An object, a version or an upload, which also serves as a listing marker.
   *
   * @param id the version id or upload id
   */
  record Item(String key, @Nullable String id) {
    static final Item START = new Item("", null);

    private @Nullable String marker() {
      return key.isEmpty() ? null : key;
    }
  }

  /** An item with what the listing says of it. */
  record Entry(Item item, @Nullable Instant written, long size, String etag) {
    Entry(String key, @Nullable String id, @Nullable Instant written) {
      this(new Item(key, id), written, 0, "");
    }
  }

  /**
   * A page can be empty and yet not be the last.
   *
   * @param next null at the end
   */
  record Page(List<Entry> entries, @Nullable Item next) {
    static final Page NONE = new Page(List.of(), null);

    List<Item> items() {
      return entries.stream().map(Entry::item).toList();
    }
  }

  /** Every page of a listing, each read when it is needed. */
  static Stream<Page> pages(Function<Item, Page> listing) {
    return Stream.iterate(
        listing.apply(Item.START),
        Objects::nonNull,
        page -> page.next() == null ? null : listing.apply(page.next()));
  }

  Page objects(String prefix, Item after, int size) {
    ListObjectsResponse page =
        calls.call(
            s3 ->
                s3.listObjects(
                    list ->
                        list.bucket(bucket)
                            .prefix(prefix.isEmpty() ? null : prefix)
                            .marker(after.marker())
                            .maxKeys(size)
                            .encodingType(EncodingType.URL)));
    List<Entry> entries =
        page.contents().stream()
            .map(
                object ->
                    new Entry(
                        new Item(keyOf(object.key(), page.encodingType()), null),
                        object.lastModified(),
                        requireNonNullElse(object.size(), 0L),
                        requireNonNullElse(object.eTag(), "")))
            .toList();
    Item next =
        entries.isEmpty()
            ? new Item(keyOf(page.nextMarker(), page.encodingType()), null)
            : entries.get(entries.size() - 1).item();
    return page(entries, page.isTruncated(), after, next);
  }

  /** Versions in their order, then delete markers. None on a store without versions. */
  Page versions(Item after, int size) {
    ListObjectVersionsResponse page;
    try {
      page =
          calls.call(
              s3 ->
                  s3.listObjectVersions(
                      list ->
                          list.bucket(bucket)
                              .keyMarker(after.marker())
                              .versionIdMarker(after.id())
                              .maxKeys(size)
                              .encodingType(EncodingType.URL)));
    } catch (StoreFailure failure) {
      return noneIfUnsupported(failure);
    }
    EncodingType encoding = page.encodingType();
    List<Entry> entries =
        Stream.concat(
                page.versions().stream()
                    .map(v -> new Entry(keyOf(v.key(), encoding), v.versionId(), v.lastModified())),
                page.deleteMarkers().stream()
                    .map(m -> new Entry(keyOf(m.key(), encoding), m.versionId(), m.lastModified())))
            .toList();
    // A store that ignores the subresource has answered with its objects.
    return entries.isEmpty() && page.nextKeyMarker() == null
        ? Page.NONE
        : page(
            entries,
            page.isTruncated(),
            after,
            new Item(keyOf(page.nextKeyMarker(), encoding), page.nextVersionIdMarker()));
  }

  /**
   * Ceph RGW URL-encodes these keys without saying so, and other stores ignore the encoding
   * parameter. Such an upload is returned under both its decoded and its raw key. The store knows
   * its id only under the right one.
   */
  Page uploads(String prefix, Item after, int size) {
    ListMultipartUploadsResponse page;
    try {
      page =
          calls.call(
              s3 ->
                  s3.listMultipartUploads(
                      list ->
                          list.bucket(bucket)
                              .prefix(prefix.isEmpty() ? null : prefix)
                              .keyMarker(after.marker())
                              .uploadIdMarker(after.id())
                              .maxUploads(size)
                              .encodingType(EncodingType.URL)));
    } catch (StoreFailure failure) {
      return noneIfUnsupported(failure);
    }
    EncodingType encoding = page.encodingType();
    List<Entry> entries =
        page.uploads().stream()
            .flatMap(
                upload ->
                    readingsOf(keyOf(upload.key(), encoding), encoding)
                        .map(key -> new Entry(key, upload.uploadId(), upload.initiated())))
            .filter(entry -> !prefix.isEmpty() || isInThisBucket(entry.item()))
            .toList();
    return page(
        entries,
        page.isTruncated(),
        after,
        new Item(keyOf(page.nextKeyMarker(), encoding), page.nextUploadIdMarker()));
  }

  private boolean isInThisBucket(Item upload) {
    return !MinioUploadIds.matches(upload.id())
        || (!upload.key().isEmpty()
            && uploads(upload.key(), Item.START, 1000).items().contains(upload));
  }

  private Page page(List<Entry> entries, @Nullable Boolean truncated, Item after, Item next) {
    if (!Boolean.TRUE.equals(truncated)) {
      return new Page(entries, null);
    }
    if (next.key().isEmpty() || next.equals(after)) {
      throw StoreFailure.of(calls.store(), "gives a listing whose pages do not advance", null);
    }
    return new Page(entries, next);
  }

  private static Page noneIfUnsupported(StoreFailure failure) {
    if (failure.is(ErrorCode.NOT_IMPLEMENTED) || failure.is(ErrorCode.METHOD_NOT_ALLOWED)) {
      return Page.NONE;
    }
    throw failure;
  }

  /** The SDK has decoded it if the store said that it is encoded. */
  private static String keyOf(@Nullable String listed, @Nullable EncodingType encoding) {
    return listed == null ? "" : encoding == EncodingType.URL ? listed : LenientXml.restore(listed);
  }

  private static Stream<String> readingsOf(String key, @Nullable EncodingType encoding) {
    try {
      return encoding == EncodingType.URL
          ? Stream.of(key)
          : Stream.of(PercentCoding.decode(key), key).distinct();
    } catch (S3Exception notEncoded) {
      return Stream.of(key);
    }
  }
}
