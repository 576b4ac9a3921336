package dev.rolegate.gateway.store.embedded;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gaul.s3proxy.blobstore.BlobStore;
import org.gaul.s3proxy.blobstore.ForwardingBlobStore;
import org.gaul.s3proxy.blobstore.S3Exceptions;
import org.gaul.s3proxy.blobstore.domain.MultipartUpload;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Request;
import software.amazon.awssdk.services.s3.model.NoSuchUploadException;
import software.amazon.awssdk.services.s3.model.Part;
import software.amazon.awssdk.services.s3.model.UploadPartRequest;
import software.amazon.awssdk.services.s3.model.UploadPartResponse;

/**
 * Refuses parts for a multipart upload that has ended. S3Proxy would accept and list them, and
 * their files would then keep the bucket from being deleted.
 */
final class GuardedUploads extends ForwardingBlobStore {
  /** The files and folders of an upload, with its id. */
  private static final Pattern OF_AN_UPLOAD =
      Pattern.compile("\\.(?:mpus|s3proxy-mpu-stub)-([0-9a-f-]{36}).*", Pattern.DOTALL);

  private final Path objects;

  GuardedUploads(BlobStore files, Path objects) {
    super(files);
    this.objects = objects;
  }

  @Override
  public List<Part> listMultipartUpload(MultipartUpload upload) {
    if (!isOpen(upload)) {
      throw noSuchUpload();
    }
    return super.listMultipartUpload(upload);
  }

  @Override
  public UploadPartResponse uploadMultipartPart(
      MultipartUpload upload, UploadPartRequest request, InputStream content) {
    if (!isOpen(upload)) {
      throw noSuchUpload();
    }
    UploadPartResponse part = super.uploadMultipartPart(upload, request, content);
    if (!isOpen(upload)) {
      // The upload ended while the part was arriving.
      super.abortMultipartUpload(upload);
      throw noSuchUpload();
    }
    return part;
  }

  /** Also deletes empty folders and the leftovers of ended uploads, which no listing shows. */
  @Override
  public void deleteBucket(String bucket) {
    try {
      if (containerExists(bucket)) {
        deleteEndedUploads(bucket);
        deleteBareFolders(bucket);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    super.deleteBucket(bucket);
  }

  private void deleteEndedUploads(String bucket) throws IOException {
    List<Matcher> files;
    try (Stream<Path> entries = Files.list(objects.resolve(bucket))) {
      files =
          entries
              .map(entry -> OF_AN_UPLOAD.matcher(entry.getFileName().toString()))
              .filter(Matcher::matches)
              .toList();
    }
    Set<String> open =
        listMultipartUploads(bucket).stream()
            .map(upload -> upload.uploadId())
            .collect(Collectors.toSet());
    for (Matcher file : files) {
      if (!open.contains(file.group(1))) {
        deleteTree(objects.resolve(bucket).resolve(file.group()));
      }
    }
  }

  private void deleteBareFolders(String bucket) throws IOException {
    Path root = objects.resolve(bucket);
    List<Path> tree;
    try (Stream<Path> paths = Files.walk(root)) {
      tree =
          paths
              .skip(1)
              .takeWhile(path -> Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS))
              .sorted(Comparator.reverseOrder())
              .toList();
    }
    if (list(ListObjectsV2Request.builder().bucket(bucket).maxKeys(1).build())
        .contents()
        .isEmpty()) {
      try {
        for (Path folder : tree) {
          Files.deleteIfExists(folder);
        }
      } catch (DirectoryNotEmptyException holdsAFile) {
        throw S3Exceptions.bucketNotEmpty(bucket);
      }
    }
  }

  private static void deleteTree(Path root) throws IOException {
    try (Stream<Path> tree = Files.walk(root)) {
      for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(path);
      }
    }
  }

  private boolean isOpen(MultipartUpload upload) {
    return Files.exists(
        objects
            .resolve(upload.containerName())
            .resolve(".mpus-" + upload.id() + "-" + upload.blobName() + "-stub"));
  }

  private static RuntimeException noSuchUpload() {
    return NoSuchUploadException.builder()
        .statusCode(404)
        .awsErrorDetails(
            AwsErrorDetails.builder()
                .errorCode("NoSuchUpload")
                .errorMessage("The upload does not exist: it may have been completed or aborted.")
                .build())
        .build();
  }
}
