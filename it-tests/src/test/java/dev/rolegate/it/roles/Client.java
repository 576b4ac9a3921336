package dev.rolegate.it.roles;

import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Sdk;
import dev.rolegate.it.support.Unchecked;
import java.lang.reflect.InvocationTargetException;
import java.net.URI;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import software.amazon.awssdk.core.async.AsyncRequestBody;
import software.amazon.awssdk.core.async.AsyncResponseTransformer;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.GetObjectRequest;
import software.amazon.awssdk.services.s3.model.PutObjectRequest;
import software.amazon.awssdk.services.s3.model.UploadPartRequest;

/** Sends any request through the SDK's synchronous or asynchronous client. */
enum Client {
  SYNC {
    @Override
    Function<Calls.Call, Object> connect(URI url, Key key) {
      S3Client s3 = Sdk.sync(url, key).build();
      RequestBody body = RequestBody.fromString(Calls.CONTENT);
      return call -> {
        if (call.request() instanceof GetObjectRequest get) {
          return s3.getObjectAsBytes(get).asUtf8String();
        }
        if (call.request() instanceof PutObjectRequest put) {
          return s3.putObject(put, body);
        }
        return call.request() instanceof UploadPartRequest part
            ? s3.uploadPart(part, body)
            : invoke(S3Client.class, s3, call);
      };
    }
  },
  ASYNC {
    @Override
    Function<Calls.Call, Object> connect(URI url, Key key) {
      S3AsyncClient s3 = Sdk.async(url, key).build();
      return call -> {
        AsyncRequestBody body = AsyncRequestBody.fromString(Calls.CONTENT);
        if (call.request() instanceof GetObjectRequest get) {
          return s3.getObject(get, AsyncResponseTransformer.toBytes()).join().asUtf8String();
        }
        if (call.request() instanceof PutObjectRequest put) {
          return s3.putObject(put, body).join();
        }
        return call.request() instanceof UploadPartRequest part
            ? s3.uploadPart(part, body).join()
            : ((CompletableFuture<?>) invoke(S3AsyncClient.class, s3, call)).join();
      };
    }
  };

  /** A function from a call to its response; for GetObject, to the content. */
  abstract Function<Calls.Call, Object> connect(URI url, Key key);

  static Object invoke(Class<?> type, Object client, Calls.Call call) {
    String method = Character.toLowerCase(call.name().charAt(0)) + call.name().substring(1);
    return Unchecked.get(
        () -> {
          try {
            return type.getMethod(method, call.request().getClass()).invoke(client, call.request());
          } catch (InvocationTargetException e) {
            throw (Exception) e.getCause();
          }
        });
  }
}
