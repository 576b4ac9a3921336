package dev.rolegate.gateway.store.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import org.gaul.s3proxy.blobstore.BlobStore;
import org.gaul.s3proxy.blobstore.ForwardingBlobStore;
import org.gaul.s3proxy.blobstore.S3Exceptions;
import org.gaul.s3proxy.blobstore.domain.MultipartUpload;
import org.gaul.s3proxy.nio2blob.FilesystemNio2BlobStore;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.CopyObjectRequest;
import software.amazon.awssdk.services.s3.model.CopyObjectResponse;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.DeleteObjectRequest;
import software.amazon.awssdk.services.s3.model.DeleteObjectResponse;
import software.amazon.awssdk.services.s3.model.GetObjectRequest;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectRequest;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Request;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;
import software.amazon.awssdk.services.s3.model.MetadataDirective;
import software.amazon.awssdk.services.s3.model.PutObjectRequest;
import software.amazon.awssdk.services.s3.model.PutObjectResponse;

/**
 * S3Proxy's file store, with two bugs worked around: it maps some distinct keys to one file, and it
 * writes an upload inside the bucket, where a listing shows it and a failure leaves folders behind.
 */
final class GuardedFiles extends ForwardingBlobStore {
  private static final String INCOMING = "incoming";
  private static final int MAX_ATTEMPTS = 5;
  private static final int MAX_METADATA_BYTES = 3000;
  private static final int MAX_METADATA_NAME = 200;
  private static final int ATTRIBUTE_OVERHEAD = 44;

  private final FileKeys keys;
  private final BlobStore staging;
  private final Path incoming;

  GuardedFiles(Path objects, Path stagingRoot) {
    super(new FilesystemNio2BlobStore(objects.toString()));
    keys = new FileKeys(objects);
    staging = new FilesystemNio2BlobStore(stagingRoot.toString());
    incoming = stagingRoot.resolve(INCOMING);
    if (staging.containerExists(INCOMING)) {
      staging.deleteContainer(INCOMING);
    }
    staging.createContainer(INCOMING);
  }

  @Override
  public ListObjectsV2Response list(ListObjectsV2Request request) {
    FileKeys.checkForm(requireNonNullElse(request.prefix(), ""), FileKeys.MAX_SEGMENT);
    if (!"/".startsWith(requireNonNullElse(request.delimiter(), ""))) {
      throw S3Exceptions.invalidArgument("The embedded store takes no delimiter but /.");
    }
    return super.list(request);
  }

  @Override
  public boolean blobExists(String bucket, String key) {
    return blobMetadataIfPresent(bucket, key) != null;
  }

  @Override
  public HeadObjectResponse blobMetadata(HeadObjectRequest request) {
    checkReadable(request.bucket(), request.key());
    return super.blobMetadata(request);
  }

  @Override
  public ResponseInputStream<GetObjectResponse> getBlob(GetObjectRequest request) {
    checkReadable(request.bucket(), request.key());
    // S3Proxy reads the attributes and then opens the file, which may have been replaced in
    // between.
    while (true) {
      Object before = keys.identityOf(request.bucket(), request.key());
      ResponseInputStream<GetObjectResponse> object = super.getBlob(request);
      if (before.equals(keys.identityOf(request.bucket(), request.key()))) {
        return object;
      }
      try {
        object.close();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  @Override
  public PutObjectResponse putBlob(PutObjectRequest request, InputStream payload) {
    Path target = keys.checkWritable(request.bucket(), request.key(), FileKeys.MAX_SEGMENT);
    if (request.key().endsWith("/")) {
      checkFolderIsEmpty(requireNonNullElse(request.contentLength(), 0L));
      PutObjectResponse response = super.putBlob(request, payload);
      FolderMarkers.finishWrite(target, request.metadata().keySet());
      return response;
    }
    checkMetadataFits(request.metadata());
    String name = UUID.randomUUID().toString();
    try {
      PutObjectResponse response =
          staging.putBlob(
              request.toBuilder().bucket(INCOMING).key(name).ifNoneMatch(null).build(), payload);

      publish(incoming.resolve(name), request);
      return response;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      staging.removeBlob(INCOMING, name);
    }
  }

  @Override
  public CopyObjectResponse copyBlob(CopyObjectRequest request) {
    HeadObjectResponse source = blobMetadata(request.sourceBucket(), request.sourceKey());
    Path target =
        keys.checkWritable(
            request.destinationBucket(), request.destinationKey(), FileKeys.MAX_COPY_SEGMENT);
    if (request.destinationKey().endsWith("/")) {
      checkFolderIsEmpty(source.contentLength());
    }
    boolean replaces = request.metadataDirective() == MetadataDirective.REPLACE;
    if (replaces) {
      checkMetadataFits(request.metadata());
    }
    CopyObjectResponse response = retryIfFolderVanishes(() -> super.copyBlob(request));
    if (request.destinationKey().endsWith("/")) {
      FolderMarkers.finishWrite(
          target, (replaces ? request.metadata() : source.metadata()).keySet());
    }
    return response;
  }

  @Override
  public MultipartUpload initiateMultipartUpload(CreateMultipartUploadRequest request) {
    keys.checkWritable(request.bucket(), request.key(), FileKeys.MAX_MULTIPART_SEGMENT);
    if (request.key().endsWith("/")) {
      throw FileKeys.refusal("a / at its end and parts in it");
    }
    return super.initiateMultipartUpload(request);
  }

  @Override
  public CompleteMultipartUploadResponse completeMultipartUpload(
      MultipartUpload upload, CompleteMultipartUploadRequest request) {
    keys.checkWritable(upload.containerName(), upload.blobName(), FileKeys.MAX_MULTIPART_SEGMENT);
    return retryIfFolderVanishes(() -> super.completeMultipartUpload(upload, request));
  }

  /**
   * Removing the last file of a folder removes the folder, so it must not overlap {@link #publish}.
   */
  @Override
  public synchronized DeleteObjectResponse removeBlob(DeleteObjectRequest request) {
    FileKeys.checkForm(request.key(), FileKeys.MAX_SEGMENT);
    return keys.collides(request.bucket(), request.key())
        ? DeleteObjectResponse.builder().build()
        : super.removeBlob(request);
  }

  private synchronized void publish(Path staged, PutObjectRequest request) throws IOException {
    if (!containerExists(request.bucket())) {
      throw S3Exceptions.noSuchBucket(request.bucket(), "The specified bucket does not exist.");
    }
    Path target = keys.checkWritable(request.bucket(), request.key(), FileKeys.MAX_SEGMENT);
    HeadObjectResponse current = blobMetadataIfPresent(request.bucket(), request.key());
    if (matches(request.ifNoneMatch(), current)
        || (request.ifMatch() != null && !matches(request.ifMatch(), current))) {
      throw S3Exceptions.preconditionFailed(null);
    }
    Files.createDirectories(requireNonNull(target.getParent()));
    Files.move(staged, target, StandardCopyOption.ATOMIC_MOVE);
  }

  /**
   * Retries a write that creates the key's folder and then its file. Deleting a neighbouring key
   * can remove the folder in between.
   */
  private static <T> T retryIfFolderVanishes(Supplier<T> write) {
    for (int attempt = 1; ; attempt++) {
      try {
        return write.get();
      } catch (RuntimeException e) {
        if (!(e.getCause() instanceof NoSuchFileException) || attempt == MAX_ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  /**
   * S3Proxy silently drops metadata that does not fit a file's extended attributes (4 KiB on ext4).
   */
  private static void checkMetadataFits(Map<String, String> metadata) {
    int bytes =
        metadata.entrySet().stream()
            .mapToInt(
                entry ->
                    ATTRIBUTE_OVERHEAD + (entry.getKey() + entry.getValue()).getBytes(UTF_8).length)
            .sum();
    if (bytes > MAX_METADATA_BYTES
        || metadata.keySet().stream().anyMatch(name -> name.length() > MAX_METADATA_NAME)) {
      throw S3Exceptions.invalidArgument(
          "The embedded store keeps "
              + MAX_METADATA_BYTES
              + " bytes of metadata, counting "
              + ATTRIBUTE_OVERHEAD
              + " more for each entry, and names of "
              + MAX_METADATA_NAME
              + ".");
    }
  }

  private static boolean matches(@Nullable String condition, @Nullable HeadObjectResponse current) {
    return condition != null
        && current != null
        && (condition.equals("*")
            || condition
                .replace("\"", "")
                .equals(String.valueOf(current.eTag()).replace("\"", "")));
  }

  private void checkReadable(String bucket, String key) {
    // S3Proxy reads an upload's parts back through here, under names with this prefix.
    if (key.startsWith(".mpus-") && !key.contains("//")) {
      return;
    }
    FileKeys.checkForm(key, FileKeys.MAX_SEGMENT);
    if (keys.collides(bucket, key)) {
      throw S3Exceptions.noSuchKey(bucket, key, "The specified key does not exist.");
    }
  }

  private static void checkFolderIsEmpty(long size) {
    if (size > 0) {
      throw FileKeys.refusal("a / at its end and bytes in it");
    }
  }
}
