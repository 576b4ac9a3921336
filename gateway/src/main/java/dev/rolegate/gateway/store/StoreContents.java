package dev.rolegate.gateway.store;

import dev.rolegate.s3.answer.StoreErrors;
import dev.rolegate.s3.error.ErrorCode;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.DeleteObjectsRequest;
import software.amazon.awssdk.services.s3.model.EncodingType;
import software.amazon.awssdk.services.s3.model.ListObjectVersionsResponse;
import software.amazon.awssdk.services.s3.model.MultipartUpload;
import software.amazon.awssdk.services.s3.model.ObjectIdentifier;
import software.amazon.awssdk.services.s3.model.S3Error;

/**
 * Empties one bucket, a page at a time. Each page is the first, so nothing need be remembered.
 * Every method blocks.
 */
public final class StoreContents {
  private static final int PAGE = 500;

  private final StoreBuckets store;
  private final S3Client s3;
  private final String bucket;
  private final Runnable guard;
  private List<?> previousPage = List.of();

  StoreContents(StoreBuckets store, S3Client s3, String bucket, Runnable guard) {
    this.guard = guard;
    this.store = store;
    this.s3 = s3;
    this.bucket = bucket;
  }

  /** Aborts some open uploads, and returns how many: 0 once there are none. */
  public int abortUploads() {
    List<MultipartUpload> uploads =
        call(() -> s3.listMultipartUploads(list -> list.bucket(bucket).maxUploads(PAGE)).uploads());
    requireProgress(uploads);
    uploads.forEach(
        upload ->
            call(
                () ->
                    s3.abortMultipartUpload(
                        abort ->
                            abort.bucket(bucket).key(upload.key()).uploadId(upload.uploadId()))));
    return uploads.size();
  }

  /**
   * Deletes some objects, versions and delete markers, and returns how many: 0 once there are none.
   */
  public int deleteObjects() {
    List<ObjectIdentifier> versions = versions();
    List<ObjectIdentifier> page =
        !versions.isEmpty()
            ? versions
            : store
                .call(
                    () ->
                        s3.listObjects(
                                list ->
                                    list.bucket(bucket)
                                        .maxKeys(PAGE)
                                        .encodingType(EncodingType.URL))
                            .contents())
                .stream()
                .map(object -> identify(object.key(), null))
                .toList();
    requireProgress(page);
    Map<Boolean, List<ObjectIdentifier>> fitsXml =
        page.stream()
            .collect(
                Collectors.partitioningBy(
                    object -> object.key().matches("[^\\x00-\\x1f\\ufffe\\uffff]*")));
    fitsXml
        .getOrDefault(false, List.of())
        .forEach(
            object ->
                call(
                    () ->
                        s3.deleteObject(
                            delete ->
                                delete
                                    .bucket(bucket)
                                    .key(object.key())
                                    .versionId(object.versionId()))));
    return page.size() - deleteBatch(fitsXml.getOrDefault(true, List.of()), page.size());
  }

  /**
   * Returns how many stay. Whoever may purge may bypass governance, but not every store knows the
   * header.
   */
  private int deleteBatch(List<ObjectIdentifier> objects, int inPage) {
    DeleteObjectsRequest request =
        DeleteObjectsRequest.builder()
            .bucket(bucket)
            .delete(delete -> delete.quiet(true).objects(objects))
            .build();
    if (objects.isEmpty() || call(() -> s3.deleteObjects(request)).errors().isEmpty()) {
      return 0;
    }
    List<S3Error> errors =
        store
            .call(
                () -> s3.deleteObjects(request.toBuilder().bypassGovernanceRetention(true).build()))
            .errors();
    if (errors.size() >= inPage) {
      throw new StoreFailure(
          "the store will not delete " + errors.get(0).key(),
          StoreErrors.read(403, "<Code>" + errors.get(0).code() + "</Code>"));
    }
    return errors.size();
  }

  private List<ObjectIdentifier> versions() {
    try {
      ListObjectVersionsResponse page =
          call(
              () ->
                  s3.listObjectVersions(
                      list -> list.bucket(bucket).maxKeys(PAGE).encodingType(EncodingType.URL)));
      return Stream.concat(
              page.versions().stream().map(version -> identify(version.key(), version.versionId())),
              page.deleteMarkers().stream()
                  .map(marker -> identify(marker.key(), marker.versionId())))
          .toList();
    } catch (StoreFailure failure) {
      if (failure.is(ErrorCode.NOT_IMPLEMENTED)) {
        return List.of();
      }
      throw failure;
    }
  }

  private void requireProgress(List<?> page) {
    if (!page.isEmpty() && page.equals(previousPage)) {
      throw new StoreFailure("the store still lists what it says that it removed", null);
    }
    previousPage = page;
  }

  private static ObjectIdentifier identify(String key, @Nullable String versionId) {
    return ObjectIdentifier.builder().key(key).versionId(versionId).build();
  }

  private <T> T call(Supplier<T> call) {
    guard.run();
    return store.call(call);
  }
}
